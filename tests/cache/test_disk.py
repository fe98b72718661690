import os
import pickle
import shutil
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing

import diskcache
import pytest

from kenyadash.cache import open_cache
from kenyadash.cache.disk import DiskStore
from kenyadash.cache.shared import Cache
from kenyadash.core.settings import Settings

LARGE = bytes(range(256)) * 400


class LeavesAMark:
    """Makes a folder if it is ever unpickled."""

    def __init__(self, path, padding=b""):
        self.path, self.padding = path, padding

    def __reduce__(self):
        return eval, (f"__import__('os').mkdir({str(self.path)!r})", {"padding": self.padding})


def disk_cache(folder, size_limit=10**7):
    return Cache([DiskStore(folder, size_limit)], rest_seconds=0)


def test_the_folder_is_closed_to_other_users(tmp_path):
    folder = tmp_path / "results"
    folder.mkdir()
    folder.chmod(0o777)
    disk_cache(folder).set("key", b"value")
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_another_users_folder_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    assert disk_cache(tmp_path).get_or_compute("key", lambda: b"value") == (b"value", False)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("padding", [b"", LARGE], ids=["in the database", "in a file"])
def test_a_pickled_value_is_never_loaded(tmp_path, padding):
    mark, folder = tmp_path / "mark", tmp_path / "results"
    with diskcache.Cache(folder) as plain:
        plain["value:key"] = plain["lease:computing:key"] = LeavesAMark(mark, padding)
        plain.get("value:key")
        mark.rmdir()  # So plain diskcache does run it.
    assert disk_cache(folder).get_or_compute("key", lambda: b"sound") == (b"sound", False)
    assert not mark.exists()


def test_a_pickled_key_is_never_loaded(tmp_path):
    mark, store = tmp_path / "mark", DiskStore(tmp_path / "results", 10**7)
    store.set("key", b"value", None)
    with closing(sqlite3.connect(tmp_path / "results" / "cache.db")) as database, database:
        database.execute("UPDATE Cache SET key = ?, raw = 0", [pickle.dumps(LeavesAMark(mark))])
    with store._open() as cache:
        assert len(list(cache)) == 1
    assert not mark.exists()


def overwrite(folder):
    for path in folder.rglob("*"):
        if path.is_file():
            path.write_bytes(b"\xa5" * path.stat().st_size)


def truncate(folder):
    for path in folder.rglob("*"):
        if path.is_file():
            os.truncate(path, path.stat().st_size // 2)


def empty(folder):
    for path in folder.rglob("*"):
        if path.is_file():
            os.truncate(path, 0)


@pytest.mark.parametrize("is_running", [False, True], ids=["while stopped", "while running"])
@pytest.mark.parametrize("damage", [overwrite, truncate, empty, shutil.rmtree])
def test_a_damaged_folder_gives_right_answers_and_then_mends(tmp_path, damage, is_running):
    folder = tmp_path / "results"
    store = DiskStore(folder, 10**7)
    cache = Cache([store], rest_seconds=0)
    values = {"small": b"0.781", "large": LARGE}
    for key, value in values.items():
        cache.set(key, value)
    if not is_running:
        store.disconnect()
        cache = disk_cache(folder)
    damage(folder)
    for key, value in values.items():
        assert cache.get_or_compute(key, lambda value=value: value)[0] == value
    cache.get_or_compute("new", lambda: b"value")
    assert disk_cache(folder).get("new") == b"value"


def test_a_damaged_database_that_cannot_be_deleted_mends_too(tmp_path, monkeypatch):
    unlink = os.unlink

    def as_on_windows(path, **options):
        if str(path).endswith("cache.db"):
            raise PermissionError("The file is being used by another process")
        unlink(path, **options)

    cache = disk_cache(tmp_path)
    cache.set("key", LARGE)
    overwrite(tmp_path)
    monkeypatch.setattr(os, "unlink", as_on_windows)
    assert cache.get_or_compute("key", lambda: b"value") == (b"value", False)
    assert disk_cache(tmp_path).get("key") == b"value"


def test_an_unwritable_folder_falls_back_to_memory(tmp_path, caplog):
    (tmp_path / "file").touch()
    cache = open_cache(Settings(cache_dir=tmp_path / "file" / "cache"))
    assert cache.get_or_compute("key", lambda: b"value") == (b"value", False)
    assert cache.get("key") == b"value"
    assert len(caplog.records) == 1
    assert "Carrying on without the cache" in caplog.text


FULL_DISK = """
import resource, sys
from pathlib import Path
from kenyadash.cache import open_cache
from kenyadash.core.settings import Settings
cache = open_cache(Settings(cache_dir=Path(sys.argv[1])))
cache.set("first", b"1")
resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))
print(len(cache.get_or_compute("key", lambda: bytes(2_000_000))[0]), len(cache.get("key")))
"""


def test_a_write_that_runs_out_of_room_is_answered_and_leaves_nothing_behind(tmp_path):
    done = subprocess.run([sys.executable, "-c", FULL_DISK, tmp_path], capture_output=True)
    assert done.stdout.split() == [b"2000000", b"2000000"]
    assert b"File too large" in done.stderr
    assert not list(tmp_path.rglob("*.val"))
