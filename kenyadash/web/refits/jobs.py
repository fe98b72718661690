"""The queue of refits, and their results.

The worker that accepts a refit sees it through in a thread. Everything that another worker or
replica needs is in the cache, and expires. Places in the queue and the turn to run are leases, so
those of a dead worker lapse by themselves.
"""

import logging
import secrets
import threading
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel

from kenyadash.bundle.refit_job import COMMAND
from kenyadash.cache import Cache, cache_key
from kenyadash.core.errors import InputError
from kenyadash.core.files import sha256
from kenyadash.web.refits.child import running_child

_log = logging.getLogger(__name__)
KEPT_WORDS = "two hours"
_LOST = "The server was restarted, or lost its cache, before the refit was finished."
_FAULT = "It stopped because of a fault in the server. Try again, or tell whoever runs it."


@dataclass(frozen=True)
class Limits:
    """Times are in seconds. One of the `places` runs, and the others wait."""

    places: int = 5
    running: float = 300
    kept: float = 2 * 3600
    # A tab in the background may ask only once a minute.
    unwatched: float = 150
    silent: float = 15
    tick: float = 0.5


class Status(BaseModel):
    """`words` name the stage of a refit that is running, or say why it failed."""

    county: str
    state: Literal["waiting", "running", "done", "failed"]
    ahead: int = 0
    share: float = 0
    words: str = ""

    @property
    def is_under_way(self) -> bool:
        return self.state in ("waiting", "running")


@dataclass(frozen=True, repr=False)
class Ticket:
    """Whoever has the `secret` owns the refit. The server stores only digests of it."""

    secret: str

    @classmethod
    def new(cls) -> "Ticket":
        return cls(secrets.token_urlsafe(32))

    @property
    def tag(self) -> str:
        """Tells one refit from another in an address, and opens nothing."""
        return sha256(f"tag {self.secret}".encode())[:8]


class _Stopped(Exception):
    """Its text is for the visitor."""


class Jobs:
    """`key` makes cache keys for the fit that is refitted, so no result is laid over another."""

    def __init__(
        self,
        cache: Cache,
        key: Callable[..., str] = cache_key,
        variables: Mapping[str, str] | None = None,
        limits: Limits | None = None,
        command: Sequence[str] = COMMAND,
    ) -> None:
        self.cache, self._key, self.command = cache, key, command
        self.variables, self.limits = variables or {}, limits or Limits()

    def key(self, ticket: Ticket, part: str) -> str:
        return self._key("refit", ticket.secret, part)

    def start(self, county: str, request: bytes) -> Ticket:
        """Raises `InputError` if the queue is full."""
        for place in range(self.limits.places):
            with ExitStack() as held:
                if held.enter_context(self.cache.lease(f"refit place {place}")):
                    job = _Job(self, county, place)
                    threading.Thread(
                        target=job.see_through, args=(held.pop_all(), request), daemon=True
                    ).start()
                    return job.ticket
        raise InputError(
            f"The queue is full: the server takes {self.limits.places} refits at a time, and runs "
            "them in turn. Your counts are still on this page, so try again in a minute or two."
        )

    def status(self, ticket: Ticket) -> Status | None:
        """None once it is deleted or has expired. Asking shows that the visitor is still there."""
        if (county := self.cache.get(self.key(ticket, "county"))) is None:
            return None
        if (stored := self.cache.get(self.key(ticket, "status"))) is None:
            return Status(county=county.decode(), state="failed", words=_LOST)
        status = Status.model_validate_json(stored)
        if status.is_under_way:
            self.cache.set(self.key(ticket, "watched"), b"", self.limits.unwatched)
        return status

    def is_kept(self, ticket: Ticket) -> bool:
        return self.cache.get(self.key(ticket, "county")) is not None

    def result(self, ticket: Ticket) -> bytes | None:
        """The bytes of a `CountyRefit`."""
        return self.cache.get(self.key(ticket, "result")) if self.is_kept(ticket) else None

    def delete(self, ticket: Ticket) -> None:
        """This also cancels it, whichever worker has it."""
        for part in ("county", "result", "status", "watched"):
            self.cache.delete(self.key(ticket, part))


class _Job:
    def __init__(self, jobs: Jobs, county: str, place: int) -> None:
        self.ticket = Ticket.new()
        self._jobs, self._cache, self._limits = jobs, jobs.cache, jobs.limits
        self._county, self._place, self._arrived = county, place, time.time()
        self._cache.set(self._key("county"), county.encode(), self._limits.kept)
        self._cache.set(self._key("watched"), b"", self._limits.unwatched)
        self._publish(Status(county=county, state="waiting", ahead=self._ahead()))

    def see_through(self, held: ExitStack, request: bytes) -> None:
        status = Status(county=self._county, state="failed", words=_FAULT)
        with held:
            try:
                self._wait_for_turn(held)
                self._keep(self._run(request))
                status = Status(county=self._county, state="done", share=1)
            except _Stopped as stopped:
                status.words = str(stopped)
            except Exception as error:
                # Its own text is left out of the log: it may quote the counts.
                where = "".join(traceback.format_tb(error.__traceback__))
                _log.error("%s in a refit\n%s", type(error).__name__, where.rstrip())
            self._cache.set(self._key("status"), _as_bytes(status), self._seconds_left)
            self._cache.delete(_arrival_key(self._place))
        if not self._jobs.is_kept(self.ticket):
            self._jobs.delete(self.ticket)
        elif status.state == "done":
            # A store only hides what has expired, until it needs the room.
            eraser = threading.Timer(self._seconds_left, self._jobs.delete, [self.ticket])
            eraser.daemon = True
            eraser.start()

    def _key(self, part: str) -> str:
        return self._jobs.key(self.ticket, part)

    @property
    def _seconds_left(self) -> float:
        return self._arrived + self._limits.kept - time.time()

    def _ahead(self) -> int:
        others = (place for place in range(self._limits.places) if place != self._place)
        arrivals = {place: self._cache.get(_arrival_key(place)) for place in others}
        mine = self._arrived, self._place
        return sum((float(when), place) < mine for place, when in arrivals.items() if when)

    def _publish(self, status: Status) -> None:
        self._cache.set(_arrival_key(self._place), b"%r" % self._arrived, self._limits.silent)
        self._cache.set(self._key("status"), _as_bytes(status), self._limits.silent)

    def _carry_on(self, status: Status) -> None:
        if not self._jobs.is_kept(self.ticket):
            raise _Stopped("It was cancelled.")
        if self._cache.get(self._key("watched")) is None:
            raise _Stopped("Its page was closed for some minutes, so it made way for others.")
        self._publish(status)

    def _wait_for_turn(self, held: ExitStack) -> None:
        while True:
            ahead = self._ahead()
            self._carry_on(Status(county=self._county, state="waiting", ahead=ahead))
            with ExitStack() as turn:
                if not ahead and turn.enter_context(self._cache.lease("refit turn")):
                    held.push(turn.pop_all())
                    return
            time.sleep(self._limits.tick)

    def _run(self, request: bytes) -> bytes:
        give_up = time.monotonic() + self._limits.running
        status = Status(county=self._county, state="running", words="Starting.")
        with running_child(self._jobs.command, request, self._jobs.variables) as child:
            while not child.has_ended(self._limits.tick):
                if child.progress:
                    status.share, status.words = child.progress.share, child.progress.stage
                self._carry_on(status)
                if time.monotonic() > give_up:
                    raise _Stopped(
                        f"It was stopped at the limit of {self._limits.running / 60:g} minutes. "
                        "The server may be very busy: try again later."
                    )
            if child.progress and child.progress.result:
                return child.progress.result
            if child.progress and child.progress.error:
                raise _Stopped(child.progress.error)
            _log.error("A refit's process ended with status %d", child.process.returncode)
            raise _Stopped(_FAULT)

    def _keep(self, result: bytes) -> None:
        self._cache.set(self._key("result"), result, self._seconds_left)
        if self._cache.get(self._key("result")) is None:
            raise _Stopped("The server's cache has no room for the result. Tell whoever runs it.")


def _arrival_key(place: int) -> str:
    return f"refit arrival {place}"


def _as_bytes(status: Status) -> bytes:
    return status.model_dump_json().encode()
