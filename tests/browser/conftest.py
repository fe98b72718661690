"""Real servers and a real Chromium, shared by all browser tests."""

from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import launch_chromium, visiting
from tests.support.server import running_server


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def server():
    """gunicorn with the shipped bundle and no data folder."""
    with running_server() as running:
        yield running


@pytest.fixture(scope="session")
def data_server(shared):
    """gunicorn with the studies' data and the official boundaries."""
    with running_server(data=shared / "data") as running:
        yield running


# Not for the whole session: Playwright keeps an event loop running, which Dask's tests would meet.
@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture
def new_visitor(chromium):
    """Makes visitors who share nothing. Any console error or outside request fails the test."""
    with ExitStack() as stack:
        yield lambda server, **options: stack.enter_context(
            visiting(chromium, server.url, **options)
        )


@pytest.fixture
def visitor(new_visitor, server):
    return new_visitor(server)
