"""The cache proper: checksums, leases and failover, on top of stores that may fail or lie."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeVar

from isal.isal_zlib import crc32

_log = logging.getLogger(__name__)
_CHECKSUM_BYTES = 4
_POLL_SECONDS, _LONGEST_POLL_SECONDS = 0.015, 0.25

Result = TypeVar("Result")


class Store(Protocol):
    """Any method may raise anything. Above `size_limit` bytes, the oldest values go first."""

    name: str
    size_limit: int
    is_shared: bool

    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, value: bytes, expire: float | None) -> None: ...

    def delete(self, key: str) -> None: ...

    def hold(self, key: str, token: bytes, seconds: float) -> bool:
        """Atomically take `key`, or keep it for longer, unless another token holds it."""

    def release(self, key: str, token: bytes) -> None:
        """Free `key`, if `token` still holds it."""


def _checksum(key: str, value: bytes | memoryview) -> bytes:
    """Covers the key too, so that a sound value in the wrong place is not believed."""
    return crc32(value, crc32(key.encode())).to_bytes(_CHECKSUM_BYTES)


class Cache:
    """Uses the first of `stores` that works. One that fails is left alone for `rest_seconds`.

    No method fails because of a store; at worst it forgets.

    A lease is renewed while its holder lives, and otherwise lapses after `lease_seconds`. Nobody
    waits longer than `wait_seconds` for another's computation.
    """

    def __init__(
        self,
        stores: Sequence[Store],
        lease_seconds: float = 4,
        wait_seconds: float = 30,
        rest_seconds: float = 10,
    ) -> None:
        self._stores = stores
        self._lease_seconds = lease_seconds
        self._wait_seconds = wait_seconds
        self._rest_seconds = rest_seconds
        self._resting_until: dict[Store, float] = {}

    def get(self, key: str) -> bytes | None:
        stored = self._attempt(lambda store: store.get(f"value:{key}"))
        if stored is None:
            return None
        value = memoryview(stored)[_CHECKSUM_BYTES:]
        return bytes(value) if stored[:_CHECKSUM_BYTES] == _checksum(key, value) else None

    def set(self, key: str, value: bytes, expire: float | None = None) -> None:
        """Keep `value`, for at most `expire` seconds if that is given."""
        stored = _checksum(key, value) + value

        def keep(store: Store) -> None:
            # One answer must not push out all the others.
            if len(stored) <= store.size_limit // 2:
                store.set(f"value:{key}", stored, expire)

        self._attempt(keep)

    def delete(self, key: str) -> None:
        """From every store, since one may have been used while another was resting."""
        for store in self._stores:
            self._attempt(lambda store: store.delete(f"value:{key}"), [store])

    def is_shared(self) -> bool:
        """Whether other processes would see what this one keeps now."""

        def probe(store: Store) -> bool:
            store.set("probe", b"", 1)
            return store.is_shared

        return bool(self._attempt(probe))

    def get_or_compute(self, key: str, compute: Callable[[], bytes]) -> tuple[bytes, bool]:
        """The value, and whether it was already there. Simultaneous calls compute it once."""
        began = time.monotonic()
        while (value := self.get(key)) is None:
            with self.lease(f"computing:{key}") as is_mine:
                if is_mine or time.monotonic() > began + self._wait_seconds:
                    # The last holder may have finished since the look above.
                    if (value := self.get(key)) is not None:
                        break
                    value = compute()
                    self.set(key, value)
                    return value, False
            # Each look costs a write, so a long wait looks less often.
            waited = time.monotonic() - began
            time.sleep(max(_POLL_SECONDS, min(waited / 10, _LONGEST_POLL_SECONDS)))
        return value, True

    @contextmanager
    def lease(self, key: str) -> Iterator[bool]:
        """Whether `key` was free, without waiting. If so, it is held until the block ends."""
        name, token = f"lease:{key}", os.urandom(16)

        def hold(store: Store) -> bool:
            return store.hold(name, token, self._lease_seconds)

        store, is_mine = self._attempt(lambda store: (store, hold(store))) or (None, True)
        if store is None or not is_mine:
            yield is_mine
            return
        finished = threading.Event()

        def renew() -> None:
            while not finished.wait(self._lease_seconds / 4):
                self._attempt(hold, [store])

        renewer = threading.Thread(target=renew, daemon=True)
        renewer.start()
        try:
            yield True
        finally:
            finished.set()
            renewer.join()
            self._attempt(lambda store: store.release(name, token), [store])

    def _attempt(
        self, action: Callable[[Store], Result], stores: Sequence[Store] = ()
    ) -> Result | None:
        for store in stores or self._stores:
            if time.monotonic() < self._resting_until.get(store, 0):
                continue
            try:
                return action(store)
            except Exception as error:  # Damaged files make libraries raise almost anything.
                self._resting_until[store] = time.monotonic() + self._rest_seconds
                _log.warning("Carrying on without the cache in %s: %r", store.name, error)
        return None
