"""Finding somewhere to write, and closing it to other users."""

import contextlib
import os
import sys
import tempfile
import uuid
from pathlib import Path

from platformdirs import user_cache_path


def make_private(folder: Path) -> Path:
    """Create `folder` if need be and close it to other users, or raise `OSError`."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if sys.platform != "win32":
        if folder.lstat().st_uid != os.geteuid():
            raise PermissionError(f"{folder} belongs to another user")
        folder.chmod(0o700)
    return folder


def is_writable(folder: Path) -> bool:
    """Tried once, since permissions do not tell of a read-only file system.

    On Windows, `tempfile` takes a refusal for a clash of names, and tries two billion others.
    """
    probe = folder / f".{uuid.uuid4().hex}.tmp"
    try:
        probe.touch(exist_ok=False)
    except OSError:
        return False
    with contextlib.suppress(OSError):
        probe.unlink()
    return True


def can_make_writable(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return is_writable(folder)


def spare_folder() -> Path:
    """This user's own lasting place among the temporary files. May raise `OSError`."""
    # Windows gives each user a temporary folder.
    user = "" if sys.platform == "win32" else f"-{os.geteuid()}"
    return make_private(Path(tempfile.gettempdir(), f"kenyadash{user}"))


def stand_in_for_home() -> None:
    """Make up for a missing or read-only home folder, here and in any process started from here.

    Call this before the settings are read. platformdirs and ArviZ both raise without one.
    """
    if not _has_home():
        os.environ["USERPROFILE" if sys.platform == "win32" else "HOME"] = _spare_or_nowhere()
    if not can_make_writable(user_cache_path()):
        os.environ["XDG_CACHE_HOME"] = _spare_or_nowhere()


def _has_home() -> bool:
    try:
        # The two differ over an empty HOME.
        return Path.home().is_absolute() and user_cache_path().is_absolute()
    except RuntimeError:
        return False


def _spare_or_nowhere() -> str:
    try:
        return str(spare_folder())
    except OSError:
        # Every cache then finds that it cannot write, and does without.
        return os.devnull
