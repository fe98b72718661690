"""What the cache promises, whichever store is behind it."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from kenyadash.cache.disk import DiskStore
from kenyadash.cache.memory import MemoryStore
from kenyadash.cache.redis import RedisStore
from kenyadash.cache.shared import Cache
from tests.support.server import wait_until

LIMIT = 2_000_000


@pytest.fixture(params=["memory", "disk", "redis"])
def store(request, tmp_path):
    if request.param == "redis":
        return RedisStore(request.getfixturevalue("redis_server").url, LIMIT)
    return DiskStore(tmp_path / "results", LIMIT) if request.param == "disk" else MemoryStore(LIMIT)


@pytest.fixture
def cache(store):
    return Cache([store])


def is_free(cache, key):
    with cache.lease(key) as is_mine:
        return is_mine


@pytest.mark.parametrize("value", [b"", b"small", bytes(range(256)) * 1000], ids=len)
def test_computes_once_and_then_remembers(cache, value):
    assert cache.get_or_compute("key", lambda: value) == (value, False)
    assert cache.get_or_compute("key", lambda: b"again") == (value, True)
    assert cache.get("other") is None


def test_a_value_expires(cache):
    cache.set("brief", b"1", expire=0.05)
    cache.set("lasting", b"2", expire=600)
    wait_until(lambda: cache.get("brief") is None, "the value to expire")
    assert cache.get("lasting") == b"2"


def test_a_deleted_value_leaves_nothing_behind(cache, tmp_path):
    for size in (10, 10_000):
        cache.set("private", b"a visitor's" * size)
        cache.set("other", b"kept")
        cache.delete("private")
        assert (cache.get("private"), cache.get("other")) == (None, b"kept")
        files = [path for path in tmp_path.glob("results/**/*") if path.is_file()]
        assert not any(b"a visitor's" in path.read_bytes() for path in files)


def test_only_memory_is_not_shared(cache, store):
    assert cache.is_shared() == (not isinstance(store, MemoryStore))


@pytest.mark.slow
def test_the_oldest_values_make_room(cache):
    sizes = [40_000] * 60 + [900_000, 900_000] + [40_000] * 2
    for key, size in enumerate(sizes):
        cache.set(str(key), bytes(size))
        kept = [cache.get(str(earlier)) or b"" for earlier in range(key + 1)]
        assert sum(map(len, kept)) <= LIMIT
    assert kept[-1] and not kept[0]


def test_replacing_a_value_takes_no_more_room(cache):
    cache.set("first", b"kept")
    for _ in range(30):
        cache.set("progress", bytes(200_000))
    assert cache.get("first") == b"kept"


def test_an_oversized_value_is_answered_but_pushes_nothing_out(cache):
    cache.set("first", b"kept")
    assert cache.get_or_compute("huge", lambda: bytes(LIMIT)) == (bytes(LIMIT), False)
    assert (cache.get("first"), cache.get("huge")) == (b"kept", None)


def test_a_changed_cut_or_misplaced_value_is_a_miss(cache, store):
    cache.set("a", b"0.781")
    cache.set("b", b"0.433")
    sound = store.get("value:a")
    for damaged in (sound.replace(b"78", b"87"), sound[:-1], b"", store.get("value:b")):
        store.set("value:a", damaged, None)
        assert cache.get_or_compute("a", lambda: b"0.781") == (b"0.781", False)


def test_simultaneous_identical_requests_compute_once(store, monkeypatch):
    refused, calls, hold = set(), [], store.hold

    def watched_hold(*args):
        is_mine = hold(*args)
        if not is_mine:
            refused.add(threading.get_ident())
        return is_mine

    def compute():
        calls.append(1)
        wait_until(lambda: len(refused) == 5, "the others to find the work taken")
        return b"answer"

    monkeypatch.setattr(store, "hold", watched_hold)
    with ThreadPoolExecutor(6) as pool:
        results = pool.map(lambda _: Cache([store]).get_or_compute("k", compute), range(6))
        assert sorted(results) == [(b"answer", False)] + [(b"answer", True)] * 5
    assert len(calls) == 1


def test_a_failed_computation_is_not_kept_and_frees_its_key(cache):
    with pytest.raises(ZeroDivisionError):
        cache.get_or_compute("key", lambda: 1 / 0)
    assert is_free(cache, "computing:key")
    assert cache.get("key") is None


def test_nobody_waits_for_ever_on_a_stuck_computation(store):
    cache = Cache([store], wait_seconds=0.05)
    with cache.lease("computing:key"):
        assert cache.get_or_compute("key", lambda: b"mine") == (b"mine", False)


def test_a_lease_excludes_others_until_its_block_ends(cache):
    with cache.lease("slot") as is_mine:
        assert is_mine
        assert not is_free(cache, "slot")
        assert not is_free(cache, "slot"), "a refused lease must not release the holder's"
        assert is_free(cache, "other slot")
    assert is_free(cache, "slot")


def test_a_lease_is_renewed_while_it_is_held(store, monkeypatch):
    renewals, hold = [], store.hold
    monkeypatch.setattr(store, "hold", lambda *args: renewals.append(hold(*args)) or renewals[-1])
    with Cache([store], lease_seconds=0.1).lease("slot"):
        wait_until(lambda: len(renewals) > 3, "renewals")
    assert all(renewals)


HOLDER = """
import sys
from pathlib import Path
from kenyadash.cache.disk import DiskStore
from kenyadash.cache.redis import RedisStore
from kenyadash.cache.shared import Cache
place = sys.argv[1]
store = RedisStore(place, 10**6) if place.startswith("redis:") else DiskStore(Path(place), 10**6)
Cache([store], lease_seconds=2).get_or_compute("key", lambda: input("computing\\n"))
"""


@pytest.mark.slow
@pytest.mark.parametrize("store", ["disk", "redis"], indirect=True)
def test_work_is_taken_over_from_a_killed_process(request, store):
    is_redis = isinstance(store, RedisStore)
    place = request.getfixturevalue("redis_server").url if is_redis else store.name
    cache = Cache([store])
    command = [sys.executable, "-c", HOLDER, place]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"computing\n"
        assert not is_free(cache, "computing:key")
        holder.kill()
    wait_until(lambda: is_free(cache, "computing:key"), "the lease to lapse")
    assert cache.get_or_compute("key", lambda: b"mine") == (b"mine", False)
