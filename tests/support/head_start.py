"""Most of a server's start goes on computing its first pages, which a test run does only once."""

import fcntl
import shutil
from contextlib import contextmanager


class HeadStart:
    """A copy of a cache as it stood when its server became ready, before any test had used it."""

    def __init__(self, folder):
        self._kept = folder / "head-start"

    def give(self, cache_dir):
        """Does nothing until one has been kept."""
        if self._kept.exists():
            shutil.copytree(self._kept, cache_dir)

    @contextmanager
    def starting(self, cache_dir, is_typical):
        """Others wait for the first start, or in a new checkout each would compile the models."""
        with self._kept.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            is_first = is_typical and not self._kept.exists()
            if not is_first:
                lock.close()
                self.give(cache_dir)
            yield
            if is_first:
                part = self._kept.with_suffix(".part")
                shutil.copytree(cache_dir, part, dirs_exist_ok=True).rename(self._kept)
