import pytest
from threadpoolctl import threadpool_limits

from kenyadash.bundle.posterior import write_bundle
from tests.support.made_up import made_up_bundle


@pytest.fixture(autouse=True)
def one_thread():
    """As in a real fit."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="module")
def scheduler():
    """A cluster inside this process, which spares each fit the start of its own."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        yield cluster.scheduler_address


@pytest.fixture(scope="module")
def small_bundle(tmp_path_factory):
    """Makes a folder with a bundle of few draws, for a quick fit to update."""

    def make():
        folder = tmp_path_factory.mktemp("bundle")
        write_bundle(folder, made_up_bundle())
        return folder

    return make
