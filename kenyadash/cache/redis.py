"""A store in Redis, shared by replicas on several machines."""

from typing import cast

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from kenyadash.core.errors import InputError

_NAMESPACE = "kenyadash:"
_LONGEST_SECONDS = 30 * 24 * 3600

# The size limit is kept here, because the Redis may be one that other programs use, with no
# `maxmemory` of its own. KEYS: the value, the keys by age, their sizes.
_SET = """
local value, by_age, sizes = KEYS[1], KEYS[2], KEYS[3]
local function forget(key)
    redis.call('ZREM', by_age, key)
    redis.call('DEL', key)
    local size = tonumber(redis.call('HGET', sizes, key)) or 0
    redis.call('HDEL', sizes, key)
    return redis.call('HINCRBY', sizes, 'total', 0 - size)
end
local size = #ARGV[1]
local total = forget(value)
while total + size > tonumber(ARGV[3]) do
    local oldest = redis.call('ZRANGE', by_age, 0, 0)[1]
    if not oldest then
        redis.call('DEL', sizes)
        break
    end
    total = forget(oldest)
end
redis.call('SET', value, ARGV[1], 'PX', ARGV[2])
redis.call('ZADD', by_age, redis.call('HINCRBY', sizes, 'count', 1), value)
redis.call('HSET', sizes, value, size)
redis.call('HINCRBY', sizes, 'total', size)
"""
_HOLD = """
local holder = redis.call('GET', KEYS[1])
if holder and holder ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1
"""
_RELEASE = "if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end"


def _milliseconds(seconds: float) -> int:
    return max(1, round(seconds * 1000))


class RedisStore:
    name = "Redis"
    is_shared = True

    def __init__(self, url: str, size_limit: int) -> None:
        self.size_limit = size_limit
        try:
            # Computing an answer again is quicker than waiting for a Redis in trouble.
            self._client = redis.Redis.from_url(
                url, socket_connect_timeout=0.5, socket_timeout=1, retry=Retry(NoBackoff(), 0)
            )
        except ValueError as error:
            raise InputError(f"KENYADASH_CACHE_URL cannot be used: {error}") from None
        self._set, self._hold, self._release = map(
            self._client.register_script, (_SET, _HOLD, _RELEASE)
        )

    def get(self, key: str) -> bytes | None:
        return cast(bytes | None, self._client.get(_NAMESPACE + key))

    def set(self, key: str, value: bytes, expire: float | None) -> None:
        keys = [_NAMESPACE + name for name in (key, "index:by-age", "index:sizes")]
        lifetime = _milliseconds(_LONGEST_SECONDS if expire is None else expire)
        self._set(keys, [value, lifetime, self.size_limit])

    def delete(self, key: str) -> None:
        # The index forgets it when its turn comes, as it does a value that has expired.
        self._client.delete(_NAMESPACE + key)

    def hold(self, key: str, token: bytes, seconds: float) -> bool:
        return bool(self._hold([_NAMESPACE + key], [token, _milliseconds(seconds)]))

    def release(self, key: str, token: bytes) -> None:
        self._release([_NAMESPACE + key], [token])
