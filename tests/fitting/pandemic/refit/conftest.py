import pytest

from kenyadash.data.studies.pandemic import read_pandemic
from kenyadash.models.pandemic.model import MODEL
from tests.support.shipped import shipped_bundle


@pytest.fixture(scope="session")
def shipped_pandemic():
    return shipped_bundle(MODEL)


@pytest.fixture(scope="session")
def folder(shared):
    return read_pandemic(shared / "data")
