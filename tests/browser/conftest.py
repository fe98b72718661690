"""Real servers and a real Chromium, shared by all browser tests."""

from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import DESKTOP, launch_chromium, visiting
from tests.support.profiles import Profiles
from tests.support.server import running_server


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def server(head_start):
    """gunicorn with the shipped bundle and no data folder."""
    with running_server(head_start=head_start) as running:
        yield running


# Not for the whole session: Playwright keeps an event loop running, which Dask's tests would meet.
@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="package")
def chromium(playwright):
    with launch_chromium(playwright, "chromium-headless-shell") as browser:
        yield browser


@pytest.fixture(scope="package")
def profiles(playwright, tmp_path_factory):
    with closing(Profiles(playwright, lambda: tmp_path_factory.mktemp("profile"))) as lender:
        yield lender


@pytest.fixture
def new_visitor(request, profiles):
    """Makes visitors who share nothing. Any console error or outside request fails the test.

    The site's files may be in a visitor's cache already, unless it is a `first_visit` or has any
    of the options of Playwright's `new_context`.
    """

    def visit(server, size=DESKTOP, first_visit=False, **options):
        if first_visit or options:
            return visiting(request.getfixturevalue("chromium"), server.url, size, **options)
        return profiles.visiting(server.url, size)

    with ExitStack() as stack:
        yield lambda *given, **options: stack.enter_context(visit(*given, **options))


@pytest.fixture
def visitor(new_visitor, server):
    return new_visitor(server)
