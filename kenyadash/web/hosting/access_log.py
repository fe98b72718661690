"""One line for each request: its route, status and time, and nothing that the visitor sent."""

import logging
import time

from flask import Flask, Response, g, request

from kenyadash.web.hosting.security import HEALTH_PATH

_log = logging.getLogger("kenyadash.access")
_METHODS = ("GET", "HEAD", "POST", "OPTIONS")


def start_logging() -> None:
    """Log to standard error, unless whoever runs the app has arranged something else."""
    logger = logging.getLogger("kenyadash")
    if not logger.hasHandlers():
        handler = logging.StreamHandler()
        handler.setFormatter(
            logging.Formatter("%(asctime)s [%(process)d] %(levelname)s %(message)s")
        )
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        # waitress later gives the root logger a handler, which would print each line again.
        logger.propagate = False


def log_requests(server: Flask) -> None:
    """Call this first, so that the time covers every other step."""

    @server.before_request
    def start() -> None:
        g.started = time.perf_counter()

    @server.after_request
    def finish(response: Response) -> Response:
        # Health checks would drown the rest.
        if request.path != HEALTH_PATH:
            _log.info(
                "%s %s %d %.0f ms",
                request.method if request.method in _METHODS else "-",
                request.url_rule or "-",
                response.status_code,
                1000 * (time.perf_counter() - g.started),
            )
        return response
