"""The on-disk form of one model's fitted results: a manifest and the tables that it lists.

A table's file name carries its checksum, so new tables never overwrite those in use. Replacing the
manifest is therefore the single step that switches from the old results to the new.
"""

import gzip
import io
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from kenyadash import __version__
from kenyadash.core.errors import BundleError
from kenyadash.core.files import PRECOMPUTED_DIR, sha256, write_atomically
from kenyadash.models.catalogue import FIRST_MODEL

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
# Levels of gzip. While someone waits, the tightest would add seconds to save little.
TIGHTEST, QUICK = 9, 4
_TABLE_FILE = r"^[a-z_]+-[0-9a-f]{12}\.csv\.gz$"
_REMEDY = "Restore it from a copy, or make the bundle again with `kenyadash fit`."


class _TableEntry(BaseModel):
    file: str = Field(pattern=_TABLE_FILE)
    sha256: str


class _Manifest(BaseModel):
    format_version: int
    model: str
    kenyadash_version: str
    command: str
    inputs: dict[str, str]
    settings: dict[str, Any]
    tables: dict[str, _TableEntry]
    checksum: str = ""

    def content_checksum(self) -> str:
        """Covers all that affects results, so that an edited setting is noticed too."""
        content = self.model_dump(include={"model", "settings", "tables"})
        return sha256(json.dumps(content, sort_keys=True).encode())


@dataclass(frozen=True, eq=False)
class StoredFit:
    """One model's results. `inputs` maps each input file's name to its SHA-256."""

    tables: Mapping[str, pd.DataFrame]
    settings: Mapping[str, Any]
    command: str
    inputs: Mapping[str, str]
    checksum: str = ""


def model_folder(bundle_dir: Path, model: str) -> Path:
    """The first model lies at the top of a bundle, and every other in its own folder."""
    return bundle_dir if model == FIRST_MODEL.name else bundle_dir / model


def has_fit(bundle_dir: Path, model: str) -> bool:
    return (model_folder(bundle_dir, model) / MANIFEST).is_file()


def fit_files(model: str, fit: StoredFit, compression: int = TIGHTEST) -> dict[str, bytes]:
    """The contents of the model's folder by name, with the manifest last."""
    files, entries = {}, {}
    for name, table in fit.tables.items():
        text = table.to_csv(index=False, lineterminator="\n")
        content = gzip.compress(text.encode(), compression, mtime=0)
        checksum = sha256(content)
        entries[name] = _TableEntry(file=f"{name}-{checksum[:12]}.csv.gz", sha256=checksum)
        files[entries[name].file] = content
    manifest = _Manifest(
        format_version=FORMAT_VERSION,
        model=model,
        kenyadash_version=__version__,
        command=fit.command,
        inputs=dict(fit.inputs),
        settings=json.loads(json.dumps(fit.settings)),
        tables=entries,
    )
    manifest.checksum = manifest.content_checksum()
    return files | {MANIFEST: (manifest.model_dump_json(indent=2) + "\n").encode()}


def write_fit(bundle_dir: Path, model: str, fit: StoredFit, compression: int = TIGHTEST) -> None:
    """Replace one model's results atomically. Other models' results are left alone."""
    folder, files = model_folder(bundle_dir, model), fit_files(model, fit, compression)
    for name, content in files.items():
        write_atomically(folder / name, content)
    for path in folder.iterdir():
        if re.match(_TABLE_FILE, path.name) and path.name not in files:
            path.unlink()


def read_fit(bundle_dir: Path, model: str) -> StoredFit:
    """Read and verify one model's results. Raises `BundleError`, naming the file at fault."""
    folder = model_folder(bundle_dir, model)
    manifest = _read_manifest(folder / MANIFEST, model)
    tables = {
        name: _read_table(folder / entry.file, entry.sha256)
        for name, entry in manifest.tables.items()
    }
    return StoredFit(
        tables, manifest.settings, manifest.command, manifest.inputs, manifest.checksum
    )


def read_study(bundle_dir: Path, model: str) -> StoredFit:
    """A side study's results: the bundle's own if it has them, or else the shipped ones."""
    return read_fit(bundle_dir if has_fit(bundle_dir, model) else PRECOMPUTED_DIR, model)


def _read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise BundleError(f"Cannot read {path}: {error.strerror}. {_REMEDY}") from error


def _read_manifest(path: Path, model: str) -> _Manifest:
    content = _read_bytes(path)
    try:
        fields = json.loads(content)
        # Asked before the rest, which a newer format may have changed.
        version = fields["format_version"]
        is_newer = version > FORMAT_VERSION
        manifest = None if is_newer else _Manifest.model_validate(fields)
    except (ValidationError, ValueError, KeyError, TypeError) as error:
        raise BundleError(f"{path} is damaged: it is not a bundle manifest. {_REMEDY}") from error
    if manifest is None:
        raise BundleError(
            f"{path} has bundle format {version}, and this kenyadash reads up to format "
            f"{FORMAT_VERSION}. Upgrade kenyadash to open it."
        )
    if manifest.checksum != manifest.content_checksum():
        raise BundleError(f"{path} is damaged: it was changed after it was written. {_REMEDY}")
    if manifest.model != model:
        raise BundleError(f"{path} holds the {manifest.model} model, not the {model} model.")
    return manifest


def _read_table(path: Path, expected: str) -> pd.DataFrame:
    content = _read_bytes(path)
    if (found := sha256(content)) != expected:
        raise BundleError(
            f"{path} is damaged: its SHA-256 is {found}, and the manifest says {expected}. "
            + _REMEDY
        )
    return pd.read_csv(io.BytesIO(content), compression="gzip")
