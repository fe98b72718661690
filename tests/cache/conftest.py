import pytest

from tests.support.services import running_redis


@pytest.fixture
def redis_server(tmp_path):
    with running_redis(tmp_path) as server:
        yield server
