import pytest

from kenyadash.bundle.posterior import read_bundle
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.data.studies.pandemic import read_pandemic
from kenyadash.models.pandemic.model import MODEL


@pytest.fixture(scope="session")
def shipped_pandemic():
    return read_bundle(PRECOMPUTED_DIR, MODEL)


@pytest.fixture(scope="session")
def folder(shared):
    return read_pandemic(shared / "data")
