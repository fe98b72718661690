"""How the simulations of one process share its cores."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from kenyadash.core.waiting import stand_aside

_CORES = os.cpu_count() or 1
_FEW_COUNTIES = 8
# More at once would finish no sooner, and each holds tens of megabytes. Large runs have their own
# queue, so that a single county's passes them.
_LARGE_RUNS, _SMALL_RUNS = threading.Semaphore(1), threading.Semaphore(_CORES)
_in_hand: set[object] = set()


@contextmanager
def turn_for(county_count: int) -> Iterator[int]:
    """Waits for a turn, and gives the number of threads to use.

    That is its share of the cores: threads that take the interpreter from one another cost a third
    more in all, which pays only if cores are idle.
    """
    is_large, ticket = county_count > _FEW_COUNTIES, object()
    runs = _LARGE_RUNS if is_large else _SMALL_RUNS
    _in_hand.add(ticket)
    try:
        if not runs.acquire(blocking=False):
            if is_large:
                stand_aside()
            runs.acquire()
        try:
            yield max(min(_CORES // len(_in_hand), county_count), 1)
        finally:
            runs.release()
    finally:
        _in_hand.remove(ticket)
