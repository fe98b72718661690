"""The process that refits. It has one thread and yields to the server, so pages stay quick."""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from kenyadash.bundle.refit_job import Progress, read_progress

# Not the lowest priority, at which a busy server would starve a refit past its time limit.
NICENESS = 10
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


class Child:
    """`progress` is the last that it reported."""

    def __init__(self, process: "subprocess.Popen[bytes]", request: bytes) -> None:
        self.process = process
        self.progress: Progress | None = None
        self.listener = threading.Thread(target=self._converse, args=[request], daemon=True)
        self.listener.start()

    def _converse(self, request: bytes) -> None:
        assert self.process.stdin and self.process.stdout
        # It may be cancelled before it has read its request.
        with suppress(OSError), self.process.stdin:
            self.process.stdin.write(request)
        for line in self.process.stdout:
            self.progress = read_progress(line) or self.progress

    def has_ended(self, wait_seconds: float) -> bool:
        try:
            self.process.wait(wait_seconds)
        except subprocess.TimeoutExpired:
            return False
        self.listener.join()
        return True


@contextmanager
def running_child(
    command: Sequence[str], request: bytes, variables: Mapping[str, str]
) -> Iterator[Child]:
    """It ends with the block. If this process is killed, it ends on finding nobody listening."""
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # A traceback might quote the counts, so it is kept out of the log.
        stderr=subprocess.DEVNULL,
        env={**os.environ, **_ONE_THREAD, **variables},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    ) as process:
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)
        atexit.register(process.kill)
        child = Child(process, request)
        try:
            yield child
        finally:
            atexit.unregister(process.kill)
            process.kill()
            child.listener.join()
