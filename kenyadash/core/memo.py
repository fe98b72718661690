"""Remembering results for only as long as what they were made from is in use."""

import weakref
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, Generic, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")


class lazy(Generic[Value]):
    """A `cached_property` without Python 3.11's lock, which all instances share.

    With it, threads that work on different counties would take turns.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> Value:
        if instance is None:
            return cast(Value, self)
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


def cache_per_owner(most: int) -> Callable[[Function], Function]:
    """Like `lru_cache`, but each first argument has its own cache, which goes when it does.

    So a visitor's refit neither outlives its deletion nor pushes out the published fit's results.
    A result must not refer to its owner.
    """

    def decorate(function: Function) -> Function:
        caches: weakref.WeakKeyDictionary[Any, Callable[..., Any]] = weakref.WeakKeyDictionary()

        def new_cache(owner: weakref.ref[Any]) -> Callable[..., Any]:
            return lru_cache(most)(lambda *args, **named: function(owner(), *args, **named))

        @wraps(function)
        def cached(owner: Any, *args: Any, **named: Any) -> Any:
            cache = caches.get(owner) or caches.setdefault(owner, new_cache(weakref.ref(owner)))
            return cache(*args, **named)

        return cast(Function, cached)

    return decorate
