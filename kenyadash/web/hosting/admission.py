"""The queue of requests that take work, and the refusal of those for which it has no room.

gunicorn and waitress each queue without limit, and out of the app's sight. So they are given a
thread for every request that may wait, and the waiting is done here. The work runs on a few
lasting threads, since each thread that works keeps a database connection of its own.
"""

import os
import threading
import time
from collections import deque
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from kenyadash.core.waiting import on_long_wait
from kenyadash.web.hosting.limits import discard_body
from kenyadash.web.hosting.security import HEALTH_PATH
from kenyadash.web.hosting.static_files import is_static

# Kernels release the interpreter's lock, so a quick answer need not queue behind a slow one.
WORKING_THREADS = 8
# Two requests from each of 150 visitors, should they all come to one process.
MOST_WAITING = 300
# Requests that wait for a turn to simulate give up their place among the working, up to this many.
# They are about half a minute of work.
_MOST_ASIDE = 100
# For health checks, static files and refusals.
_SPARE_THREADS = 40
_LONGEST_WAIT_SECONDS = 30
_RETRY_SECONDS = 5
_IS_REFUSED = "kenyadash.is_refused"
_PAGE_RULES = ("/", "/<path:path>")


class Admission:
    """Wraps one process's app. Its sizes may be changed until the first request that takes work."""

    def __init__(self, server: Flask) -> None:
        self.working_threads = WORKING_THREADS
        self.most_waiting = MOST_WAITING
        self._server = server
        self._app: WSGIApplication = server.wsgi_app
        self._lock = threading.Lock()
        self._in_hand = 0
        self._waiting_since: dict[object, float] = {}
        self._working: set[object] = set()
        self._aside: set[object] = set()
        self._queue: deque[tuple[object, threading.Event]] = deque()
        self._pools: dict[int, ThreadPoolExecutor] = {}

    @property
    def server_threads(self) -> int:
        """How many threads the WSGI server needs, for no request to wait in its own queue."""
        return self.working_threads + self.most_waiting + _SPARE_THREADS

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not self._takes_work(environ):
            return self._app(environ, start_response)
        ticket = object()
        if not self._admit(ticket):
            environ[_IS_REFUSED] = True
            return self._app(environ, start_response)

        def work() -> Iterable[bytes]:
            on_long_wait.set(lambda: self._stand_aside(ticket))
            return self._app(environ, start_response)

        try:
            self._wait_for_room(ticket)
            return self._pool().submit(work).result()
        finally:
            with self._lock:
                self._in_hand -= 1
                self._waiting_since.pop(ticket, None)
                self._aside.discard(ticket)
                self._leave_the_working(ticket)

    def _wait_for_room(self, ticket: object) -> None:
        called = threading.Event()
        with self._lock:
            self._queue.append((ticket, called))
            self._call_the_next()
        called.wait()

    def _leave_the_working(self, ticket: object) -> None:
        self._working.discard(ticket)
        self._call_the_next()

    def _call_the_next(self) -> None:
        if self._queue and len(self._working) < self.working_threads:
            ticket, called = self._queue.popleft()
            self._working.add(ticket)
            del self._waiting_since[ticket]
            called.set()

    def _stand_aside(self, ticket: object) -> None:
        """Or a few slow maps would hold every thread, and keep even stored pages waiting."""
        with self._lock:
            if len(self._aside) < _MOST_ASIDE:
                self._aside.add(ticket)
                self._leave_the_working(ticket)

    def _takes_work(self, environ: WSGIEnvironment) -> bool:
        try:
            rule, _ = self._server.url_map.bind_to_environ(environ).match(return_rule=True)
        except HTTPException:
            return False
        is_free = rule.rule in (HEALTH_PATH, *_PAGE_RULES)
        return not (is_free or is_static(environ["REQUEST_METHOD"], rule))

    def _admit(self, ticket: object) -> bool:
        now = time.monotonic()
        with self._lock:
            # A short queue of heavy requests is full too.
            longest_wait = now - next(iter(self._waiting_since.values()), now)
            is_full = self._in_hand >= self.working_threads + self.most_waiting
            if is_full or longest_wait > _LONGEST_WAIT_SECONDS:
                return False
            self._in_hand += 1
            self._waiting_since[ticket] = now
            return True

    def _pool(self) -> ThreadPoolExecutor:
        # Threads do not survive a fork.
        with self._lock:
            if (process := os.getpid()) not in self._pools:
                self._pools[process] = ThreadPoolExecutor(
                    self.working_threads + _MOST_ASIDE, "kenyadash"
                )
            return self._pools[process]


def queue_work(server: Flask) -> None:
    """Call this after the password is set up, and before anything that reads a request's body."""
    admission = server.extensions["admission"] = Admission(server)
    server.wsgi_app = admission  # type: ignore[method-assign]

    # Raised inside the app, so that it is logged and has the headers of any other answer.
    @server.before_request
    def refuse() -> None:
        if request.environ.get(_IS_REFUSED):
            discard_body()
            raise ServiceUnavailable(
                "The server is too busy to take this on. Try again in a few seconds.",
                retry_after=_RETRY_SECONDS,
            )


def admission_of(server: Flask) -> Admission:
    return server.extensions["admission"]
