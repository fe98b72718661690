"""Work that takes seconds is done for one visitor at a time, so that the site stays quick."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from kenyadash.cache import Cache
from kenyadash.core.errors import InputError
from kenyadash.data.counts.observations import Observations

_MOST_COUNTIES_UNQUEUED = 5


@contextmanager
def one_at_a_time(cache: Cache, work: str, refusal: str) -> Iterator[None]:
    """Raises `InputError` with the `refusal` while another visitor has the turn."""
    with cache.lease(work) as is_free:
        if not is_free:
            raise InputError(refusal)
        yield


def in_turn_if_many(
    counts: Observations, cache: Cache, work: str, refusal: str
) -> AbstractContextManager[None]:
    is_heavy = len(counts.counties) > _MOST_COUNTIES_UNQUEUED
    return one_at_a_time(cache, work, refusal) if is_heavy else nullcontext()
