import gc
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support.study_data import StudyData

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

_BROWSER_TESTS = Path(__file__).parent / "browser"
# The libraries make a million lasting objects, which the collector would search again and again.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


def pytest_collection_modifyitems(items):
    """Long files first, so that no core idles at the end. Browser tests stay in one stretch."""
    slow = Counter(item.path for item in items if item.get_closest_marker("slow"))
    items.sort(key=lambda item: (_BROWSER_TESTS not in item.path.parents, -slow[item.path]))


@pytest.fixture(scope="session")
def shared():
    """The studies' data and check values, which the repository may not hold."""
    return StudyData()
