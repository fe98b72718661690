"""Computed answers, kept as bytes under string keys."""

import json
from collections.abc import Callable
from typing import Protocol

from kenyadash import __version__
from kenyadash.files import sha256


class Cache(Protocol):
    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, value: bytes) -> None: ...

    def get_or_compute(self, key: str, compute: Callable[[], bytes]) -> tuple[bytes, bool]:
        """The value, and whether it was already there."""
        ...


class NoCache:
    """Keeps nothing."""

    def get(self, key: str) -> bytes | None:
        return None

    def set(self, key: str, value: bytes) -> None:
        pass

    def get_or_compute(self, key: str, compute: Callable[[], bytes]) -> tuple[bytes, bool]:
        return compute(), False


def cache_key(*parts: object) -> str:
    """A key for everything that an answer depends on. Parts are JSON values or dates."""
    return sha256(json.dumps([__version__, *parts], sort_keys=True, default=str).encode())
