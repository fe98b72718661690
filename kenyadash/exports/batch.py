"""Many decks at once, on every core."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

from kenyadash.exports.files import export
from kenyadash.exports.order import Order, Sources

_MOST_WORKERS = 8
# Set in each worker, which inherits both: neither could be pickled.
_work: tuple[Sources, Sequence[Order]]


def decks(sources: Sources, orders: Sequence[Order]) -> Generator[bytes, None, None]:
    """In the order given. Closing the generator stops the work."""
    workers = min(_cores(), len(orders) - 1, _MOST_WORKERS)
    # The first works out what all of them show, so that the workers start with it in memory.
    for order in orders[:1] if workers > 1 else orders:
        yield export(sources, order, "pptx").content
    if workers <= 1:
        return
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(workers, context, _start_worker, (sources, orders))
    try:
        yield from pool.map(_deck, range(1, len(orders)))
    except BrokenProcessPool:
        raise ChildProcessError(
            "A process that was making the decks was stopped, perhaps for lack of memory."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    """Windows cannot fork, and on macOS the system's libraries may crash after one."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return 1


def _start_worker(sources: Sources, orders: Sequence[Order]) -> None:
    global _work
    _work = sources, orders
    # Collecting garbage would otherwise go through, and so copy, all that was inherited.
    gc.freeze()
    # Ctrl+C reaches every process, and is the parent's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A killed parent cannot shut the pool down, and the workers would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _deck(position: int) -> bytes:
    sources, orders = _work
    return export(sources, orders[position], "pptx").content
