"""Remembering results for only as long as what they were made from is in use."""

import weakref
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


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
