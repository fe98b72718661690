"""Arrays in memory that a process shares with those that it forks."""

import mmap
import os
import tempfile
import threading

import numpy as np


class Shelf:
    """Slots of one size. A slot takes memory only once it is filled, and then never changes.

    The memory is an unnamed file's, which every worker reads without mapping a copy of its own.
    Two that fill a slot at once must write the same bytes, so neither needs a lock.
    """

    def __init__(self, slots: int, slot_bytes: int) -> None:
        self._slot_bytes, self._is_filled = slot_bytes, mmap.mmap(-1, slots)
        self._file = (
            os.fdopen(os.memfd_create("kenyadash"), "r+b", buffering=0)
            if hasattr(os, "memfd_create")
            else tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        )
        # Only for Windows, which has no reading at an offset, and no fork either.
        self._position = threading.Lock()

    def __del__(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()

    def __contains__(self, slot: int) -> bool:
        return bool(self._is_filled[slot])

    def put(self, slot: int, values: np.ndarray) -> None:
        """Raises `OSError` if there is no room, and the slot then stays empty."""
        content, at = values.data.cast("B"), slot * self._slot_bytes
        assert len(content) <= self._slot_bytes
        if hasattr(os, "preadv"):
            written = os.pwrite(self._file.fileno(), content, at)
        else:
            with self._position:
                self._file.seek(at)
                written = self._file.write(content)
        if written < len(content):
            raise OSError("There is no room for it.")
        self._is_filled[slot] = 1

    def read_into(self, slot: int, out: np.ndarray, skipped_bytes: int = 0) -> None:
        """Copy as much of a filled slot as `out` holds."""
        if not out.size:
            return
        content, at = out.data.cast("B"), slot * self._slot_bytes + skipped_bytes
        if hasattr(os, "preadv"):
            os.preadv(self._file.fileno(), [content], at)
        else:
            with self._position:
                self._file.seek(at)
                self._file.readinto(content)
