"""A store in a local folder, shared by the workers of one machine."""

import io
import os
import shutil
import sqlite3
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, MODE_BINARY, MODE_RAW

from kenyadash.cache.folders import make_private

_BUSY_SECONDS = 2
_NOT_DAMAGE = ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN")


class _BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever its folder tells it to (CVE-2025-69872). This never does."""

    def get(self, key: Any, raw: bool) -> Any:
        return super().get(key, raw=True)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes | None:
        if mode not in (MODE_RAW, MODE_BINARY):
            return None
        content = super().fetch(mode, filename, value, read)
        return content if isinstance(content, bytes) else None

    def _write(self, full_path: str, content: io.BytesIO, *args: Any) -> int:
        try:
            # diskcache would write it line by line, which for numbers is every 256 bytes.
            return super()._write(full_path, [content.getvalue()], *args)
        except OSError:
            # On a full disk, diskcache would leave the part written and never count or evict it.
            Path(full_path).unlink(missing_ok=True)
            raise


class DiskStore:
    is_shared = True

    def __init__(self, folder: Path, size_limit: int) -> None:
        self.name = str(folder)
        self.size_limit = size_limit
        self._folder = folder
        self._cache: diskcache.Cache | None = None
        self._opened_file: int | None = None
        self._lock = threading.Lock()
        _STORES.add(self)

    def get(self, key: str) -> bytes | None:
        with self._open() as cache:
            return cache.get(key)

    def set(self, key: str, value: bytes, expire: float | None) -> None:
        with self._open() as cache:
            cache.set(key, value, expire)
            # `set` evicts ten entries at most, which may be less than one large value.
            if cache.volume() > self.size_limit:
                cache.cull()

    def delete(self, key: str) -> None:
        with self._open() as cache:
            # `delete` passes over a value that has expired, and would leave its bytes.
            cache.delete(key)
            cache.expire()

    def hold(self, key: str, token: bytes, seconds: float) -> bool:
        with self._open() as cache, cache.transact():
            return cache.get(key) in (None, token) and cache.set(key, token, seconds)

    def release(self, key: str, token: bytes) -> None:
        with self._open() as cache, cache.transact():
            if cache.get(key) == token:
                cache.delete(key)

    def disconnect(self) -> None:
        if self._cache is not None:
            self._cache.close()

    @contextmanager
    def _open(self) -> Iterator[diskcache.Cache]:
        # SQLite's waiters poll, so among many threads some starve until they time out. With one
        # thread at a time from each process, none does.
        with self._lock:
            try:
                yield self._current()
            except sqlite3.DatabaseError as error:
                is_damaged = not getattr(error, "sqlite_errorname", "").startswith(_NOT_DAMAGE)
                # Another worker may have started a new database already.
                if is_damaged and self._opened_file == self._database_file():
                    self._discard()
                self._cache = None
                raise

    def _discard(self) -> None:
        # Windows will not delete a file that any thread has open, but lets it be emptied, and
        # an empty file is a new database.
        with suppress(OSError):
            os.truncate(self._folder / DBNAME, 0)
        shutil.rmtree(self._folder, ignore_errors=True)

    def _current(self) -> diskcache.Cache:
        """The open cache, opened again if its folder has been emptied or replaced."""
        if self._cache is None or self._opened_file != self._database_file():
            self._cache, self._opened_file = None, self._database_file()
            self._cache = diskcache.Cache(
                make_private(self._folder),
                timeout=_BUSY_SECONDS,
                disk=_BytesOnly,
                size_limit=self.size_limit,
                sqlite_cache_size=256,
                # A mapped file that is cut short crashes the process, and the default
                # write-ahead log always maps one.
                sqlite_mmap_size=0,
                sqlite_journal_mode="truncate",
                sqlite_synchronous=0,
                # A visitor's deleted refit must not linger in the database's free pages.
                sqlite_secure_delete=1,
            )
            self._opened_file = self._database_file()
        return self._cache

    def _database_file(self) -> int | None:
        try:
            return (self._folder / DBNAME).stat().st_ino
        except OSError:
            return None


_STORES: weakref.WeakSet[DiskStore] = weakref.WeakSet()


def _disconnect_all() -> None:
    for store in _STORES:
        store.disconnect()


# An SQLite connection must not be carried into the workers of a preloaded server.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_disconnect_all)
