"""Numba's cache of compiled kernels, made to survive a read-only install and damaged files."""

import contextlib
import logging
import os
from pathlib import Path
from typing import Any

from numba.core import caching, config, dispatcher

from kenyadash.cache.folders import can_make_writable, is_writable, make_private, spare_folder

_log = logging.getLogger(__name__)
_PACKAGE = Path(__file__).resolve().parents[1]
_load, _save = caching.Cache.load_overload, caching.Cache.save_overload


def prepare_kernel_cache(cache_dir: Path) -> None:
    """Call this before any model is imported, which is when Numba chooses its folder.

    A process started afterwards inherits the choice, in NUMBA_CACHE_DIR.
    """
    # Numba has no setting for this: by itself it raises on a damaged file or a full disk.
    caching.Cache.load_overload = _load_or_forget  # type: ignore[method-assign]
    caching.Cache.save_overload = _save_if_possible  # type: ignore[method-assign]
    # Its own probe of a folder is `tempfile`'s, which may not return: see `is_writable`.
    caching._CacheLocator.ensure_cache_path = _ensure_writable  # type: ignore[method-assign]
    if can_make_writable(Path(os.environ.get("NUMBA_CACHE_DIR") or _PACKAGE / "__pycache__")):
        return
    if folder := _private_folder(cache_dir):
        os.environ["NUMBA_CACHE_DIR"] = str(folder)
        config.reload_config()
    else:
        _log.warning("Cannot write to %s, so the models are compiled at every start.", cache_dir)
        dispatcher.Dispatcher.enable_caching = lambda self: None  # type: ignore[method-assign]


def _private_folder(cache_dir: Path) -> Path | None:
    """Numba's files are code, so nobody else may write to them."""
    for find_parent in (lambda: cache_dir, spare_folder):
        with contextlib.suppress(OSError):
            if is_writable(folder := make_private(find_parent() / "kernels")):
                return folder
    return None


def _ensure_writable(self: caching._CacheLocator) -> None:
    if not can_make_writable(folder := Path(self.get_cache_path())):
        raise PermissionError(f"Cannot write to {folder}")


def _load_or_forget(self: caching.Cache, sig: Any, target_context: Any) -> Any:
    try:
        return _load(self, sig, target_context)
    except Exception as error:
        _log.warning("Compiling a model again, since its cached copy is damaged: %r", error)
        with contextlib.suppress(OSError):
            self.flush()
        return None


def _save_if_possible(self: caching.Cache, sig: Any, data: Any) -> None:
    try:
        _save(self, sig, data)
    except Exception as error:
        _log.warning("Could not keep a compiled model for the next start: %r", error)
        # The index is written first, and may now name the file of an older version.
        with contextlib.suppress(OSError):
            self.flush()
