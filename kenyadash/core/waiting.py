"""Lets slow work say that it must wait, so that a server can take on other requests meanwhile."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# A server sets it for each request.
on_long_wait: ContextVar[Callable[[], None] | None] = ContextVar("on_long_wait", default=None)


def stand_aside() -> None:
    if tell_the_server := on_long_wait.get():
        tell_the_server()


@contextmanager
def keeping_its_place() -> Iterator[None]:
    """For work that is heavy after its waits too. Too many would otherwise be at it at once."""
    token = on_long_wait.set(None)
    try:
        yield
    finally:
        on_long_wait.reset(token)
