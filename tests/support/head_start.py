"""Most of a server's start goes on computing its first pages, which a test run does only once."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path


class HeadStart:
    """A copy of a cache as it stood when its server became ready, before any test had used it."""

    def __init__(self, folder):
        self._kept = folder / "head-start"

    def give(self, cache_dir):
        """Does nothing until one has been kept."""
        if self._kept.exists():
            shutil.copytree(self._kept, cache_dir)

    def keep(self, cache_dir):
        if not self._kept.exists():
            copy = Path(tempfile.mkdtemp(dir=self._kept.parent))
            shutil.copytree(cache_dir, copy, dirs_exist_ok=True)
            # Another process may have been first.
            with suppress(OSError):
                copy.rename(self._kept)
