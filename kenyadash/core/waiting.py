"""Lets slow work say that it is only waiting, so that a server can take on other requests."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

# A server sets it for each request. The context that it makes is entered for the wait.
while_waiting: ContextVar[Callable[[], AbstractContextManager[None]]] = ContextVar(
    "while_waiting", default=nullcontext
)


@contextmanager
def keeping_its_place() -> Iterator[None]:
    """For work that is heavy after its waits too. Too many would otherwise be at it at once."""
    token = while_waiting.set(nullcontext)
    try:
        yield
    finally:
        while_waiting.reset(token)
