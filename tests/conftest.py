import gc
from collections import Counter

import pytest
from hypothesis import settings
from xdist import is_xdist_worker
from xdist.scheduler import LoadFileScheduling

from tests.support.head_start import HeadStart
from tests.support.study_data import StudyData

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# The readers need no kernel, so they can run while the first server compiles them.
_READERS = "tests/data/counts/"
_BROWSER = "tests/browser/"
# These share one app.
_WEB = "tests/web/"

# The libraries make a million lasting objects, which the collector would search again and again.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


def _batch_of(test_id):
    """The tests that go to one process: a file's, since they share fits, or a folder's."""
    whole = (folder for folder in (_READERS, _WEB) if test_id.startswith(folder))
    return next(whole, test_id.partition("::")[0])


def pytest_collection_modifyitems(items):
    """Long batches first, so that no core idles at the end. Browser tests stay in one stretch."""
    slow = Counter(_batch_of(item.nodeid) for item in items if item.get_closest_marker("slow"))

    def turn(item):
        batch = _batch_of(item.nodeid)
        return [not batch.startswith(first) for first in (_READERS, _BROWSER, _WEB)], -slow[batch]

    items.sort(key=turn)


class _InBatches(LoadFileScheduling):
    _split_scope = staticmethod(_batch_of)


def pytest_xdist_make_scheduler(config, log):
    return _InBatches(config, log) if config.getvalue("dist") == "loadfile" else None


@pytest.fixture(scope="session")
def shared():
    """The studies' data and check values, which the repository may not hold."""
    return StudyData()


@pytest.fixture(scope="session")
def head_start(request, tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    return HeadStart(own.parent if is_xdist_worker(request) else own)
