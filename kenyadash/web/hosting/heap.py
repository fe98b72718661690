"""Keeps a worker's memory low under glibc. Elsewhere it does nothing."""

import ctypes
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def tune_the_heap() -> None:
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        # glibc gives each thread a heap and keeps each at its peak, some 250 MB more in all.
        mallopt(_M_ARENA_MAX, 1)
        # A county's arrays are reused: fresh pages for them take a fifth of its time. Larger
        # blocks, such as the answers for every county, go straight back to the system.
        mallopt(_M_MMAP_THRESHOLD, 8_000_000)
        mallopt(_M_TRIM_THRESHOLD, 48_000_000)


def hand_back_free_memory() -> None:
    """Simulations leave the heap full of holes, which glibc would keep."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
