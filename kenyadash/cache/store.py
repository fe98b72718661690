"""What a cache needs from the place where it keeps its bytes."""

from typing import Protocol


class Store(Protocol):
    """Any method may raise anything. Above `size_limit` bytes, the oldest values go first."""

    name: str
    size_limit: int

    def get(self, key: str) -> bytes | None: ...

    def set(self, key: str, value: bytes, expire: float | None) -> None: ...

    def hold(self, key: str, token: bytes, seconds: float) -> bool:
        """Atomically take `key`, or keep it for longer, unless another token holds it."""

    def release(self, key: str, token: bytes) -> None:
        """Free `key`, if `token` still holds it."""
