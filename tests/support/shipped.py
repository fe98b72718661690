"""The shipped fits, read once in each process."""

from functools import cache

from kenyadash.bundle.posterior import read_bundle
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.models.catalogue import FIRST_MODEL


def shipped_bundle(model=FIRST_MODEL):
    """Every test gets the same object, so change only a copy."""
    return _read(model)


@cache
def _read(model):
    return read_bundle(PRECOMPUTED_DIR, model)
