"""The store of last resort, private to one process."""

import math
import threading
import time


class MemoryStore:
    name = "memory"
    is_shared = False

    def __init__(self, size_limit: int) -> None:
        self.size_limit = size_limit
        self._values: dict[str, tuple[bytes, float]] = {}
        self._holders: dict[str, bytes] = {}
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        value, expires = self._values.get(key, (None, 0))
        return value if time.monotonic() < expires else None

    def set(self, key: str, value: bytes, expire: float | None) -> None:
        with self._lock:
            if key in self._values:
                self._drop(key)
            self._values[key] = value, math.inf if expire is None else time.monotonic() + expire
            self._size += len(value)
            while self._size > self.size_limit:
                self._drop(next(iter(self._values)))

    def delete(self, key: str) -> None:
        with self._lock:
            if key in self._values:
                self._drop(key)

    def hold(self, key: str, token: bytes, seconds: float) -> bool:
        # No expiry is needed: a killed holder takes this store with it.
        with self._lock:
            return self._holders.setdefault(key, token) == token

    def release(self, key: str, token: bytes) -> None:
        with self._lock:
            if self._holders.get(key) == token:
                del self._holders[key]

    def _drop(self, key: str) -> None:
        value, _ = self._values.pop(key)
        self._size -= len(value)
