"""Folders that only this user can write to."""

import os
import sys
import tempfile
from pathlib import Path


def make_private(folder: Path) -> Path:
    """Create `folder` if need be and close it to other users, or raise `OSError`."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if sys.platform != "win32":
        if folder.lstat().st_uid != os.geteuid():
            raise PermissionError(f"{folder} belongs to another user")
        folder.chmod(0o700)
    return folder


def is_writable(folder: Path) -> bool:
    # Permissions alone do not tell: the file system may be read-only.
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
