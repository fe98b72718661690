import pytest

from tests.support.server import private_settings


@pytest.fixture(scope="session")
def settings(tmp_path_factory, head_start):
    settings = private_settings(tmp_path_factory.mktemp("app"))
    head_start.give(settings.cache_dir)
    return settings


@pytest.fixture(scope="session")
def context(settings):
    """The shipped bundle, with no data folder and a cache of its own."""
    from kenyadash.web.app import load_context

    return load_context(settings)


@pytest.fixture(scope="session")
def client(settings, context):
    """A Flask test client of the whole app."""
    from kenyadash.web.app import create_app

    return create_app(settings, context).test_client()
