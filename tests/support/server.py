"""The app as tests use it: behind a real server on loopback, or in the test's own process."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import requests

from kenyadash.core.settings import Settings

SERVE = (sys.executable, "-m", "kenyadash", "serve")
# The first start compiles the models.
START_SECONDS = 600


def wait_until(condition, what, seconds=60):
    """Poll `condition` until it gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.02)
    return result


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def http_session():
    """Ignores the machine's proxy settings and stored passwords."""
    session = requests.Session()
    session.trust_env = False
    return session


def clean_environment(folder, **settings):
    """This process's variables, less the user's settings, fetched data and cache."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("KENYADASH_")}
    # macOS keeps users' data under HOME, and Linux under XDG_DATA_HOME.
    private = {"HOME": str(folder / "home"), "XDG_DATA_HOME": str(folder / "home" / "data")}
    settings = {"port": 0, "cache_dir": folder / "cache", **settings}
    given = {
        f"KENYADASH_{name.upper()}": str(value)
        for name, value in settings.items()
        if value is not None
    }
    return kept | private | given


@contextmanager
def running_process(command, log_file, **options):
    """Run `command`, and stop it and its children when the block ends."""
    with log_file.open("ab") as log:
        process = subprocess.Popen(
            command, stdout=log, stderr=subprocess.STDOUT, start_new_session=True, **options
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@dataclass
class Server:
    """`url` ends with the prefix, and so with a slash. `get` and `post` take paths under it."""

    url: str
    process: subprocess.Popen
    log_file: Path
    cache_dir: Path

    @property
    def log(self):
        return self.log_file.read_text()

    @property
    def workers(self):
        children = psutil.Process(self.process.pid).children()
        return [child for child in children if child.status() != psutil.STATUS_ZOMBIE]

    def get(self, path="", **options):
        with http_session() as session:
            return session.get(self.url + path.lstrip("/"), timeout=120, **options)

    def post(self, path, **options):
        with http_session() as session:
            return session.post(self.url + path.lstrip("/"), timeout=120, **options)


@contextmanager
def running_server(
    *, workers=1, command=SERVE, environment=None, user=None, head_start=None, **settings
):
    """`kenyadash serve` on a free port, run from an empty folder with an empty cache.

    `settings` are those of `Settings`, such as `data=shared / "data"` or `prefix="/covid/"`.
    With the fixture `head_start`, the cache holds what an earlier server computed as it started.
    """
    with tempfile.TemporaryDirectory(prefix="kenyadash-test-") as name, ExitStack() as stack:
        folder = Path(name)
        if user is not None:
            os.chown(folder, user, -1)
        variables = clean_environment(folder, workers=workers, **settings)
        variables |= environment or {}
        log_file, cache_dir = folder / "server.log", Path(variables["KENYADASH_CACHE_DIR"])
        with head_start.starting(cache_dir, not settings) if head_start else nullcontext():
            process = stack.enter_context(
                running_process(command, log_file, cwd=folder, env=variables, user=user)
            )

            def address():
                assert process.poll() is None, f"The server stopped:\n{log_file.read_text()}"
                return re.search(r"(?:ready|Listening) at:? (http://\S+)", log_file.read_text())

            url = wait_until(address, "the server to start", START_SECONDS)[1].rstrip("/") + "/"
            server = Server(url, process, log_file, cache_dir)
            server.get("healthz").raise_for_status()
        yield server


def private_settings(folder, **settings):
    """Settings that owe nothing to the user's variables, and keep their cache in `folder`."""
    return Settings(**{"cache_dir": folder / "cache", **settings})
