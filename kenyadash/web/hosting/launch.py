"""Runs the app under gunicorn or, on Windows, where gunicorn does not run, under waitress."""

import gc
import os
import socket
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import Flask

from kenyadash.cache.compiled import prepare_kernel_cache
from kenyadash.cache.folders import is_writable
from kenyadash.core.errors import InputError
from kenyadash.core.settings import Settings
from kenyadash.web.hosting.access_log import start_logging
from kenyadash.web.hosting.admission import admission_of
from kenyadash.web.hosting.heap import hand_back_free_memory, tune_the_heap
from kenyadash.web.hosting.limits import MOST_UPLOAD_BODY_BYTES

# With those that wait, it must stay below the limit on connections.
_MOST_WAITRESS_WORKING = 128


def load_app(settings: Settings) -> Flask:
    """The app, warmed up, for a process that does nothing but serve it."""
    start_logging()
    tune_the_heap()
    # Each query and each array operation gives up the interpreter, and waits this long for it while
    # another thread draws a page. At the usual 5 ms, a few dozen queries take a fifth of a second.
    sys.setswitchinterval(0.001)
    prepare_kernel_cache(settings.cache_dir)
    # Collecting while a million lasting objects are made only slows the start. Freezing them then
    # keeps later collections short, and their pages shared between forked workers.
    gc.disable()
    try:
        from kenyadash.data.folder import find_data_dir
        from kenyadash.web.app import create_app

        return create_app(replace(settings, data=find_data_dir(settings.data)))
    finally:
        gc.freeze()
        gc.enable()
        # Or every worker would inherit it.
        hand_back_free_memory()


def serve(settings: Settings, system: str = sys.platform) -> None:
    # Bound first, so that a busy port is reported at once, but not listening until all is ready.
    listener = _bind(settings.host, settings.port, system)
    print("Starting. The first time can take a minute, to compile the models.", flush=True)
    app = load_app(settings)
    listener.listen(2048)
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    address = f"http://{host}:{listener.getsockname()[1]}{settings.prefix}"
    print(f"kenyadash is ready at {address} (Ctrl+C stops it)", flush=True)
    run = _run_waitress if system == "win32" else _run_gunicorn
    run(app, listener, settings.workers)


def _bind(host: str, port: int, system: str) -> socket.socket:
    try:
        listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
        # On Windows this option would let two servers take the same port.
        if system != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except (OSError, TypeError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(
            f"Cannot serve on {host}, port {port}: {cause}. Choose another --host or --port."
        ) from None
    return listener


def _run_gunicorn(app: Flask, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    in_memory = Path("/dev/shm")
    options: dict[str, Any] = {
        "bind": f"fd://{os.dup(listener.fileno())}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": admission_of(app).server_threads,
        "preload_app": True,
        "timeout": 60,
        "graceful_timeout": 8,
        # Longer than a proxy keeps an idle connection, so that it never reuses a closing one.
        "keepalive": 75,
        # Ample: a link keeps its scenarios in the fragment, which browsers do not send.
        "limit_request_line": 8190,
        # These two would otherwise need a writable temporary folder and home folder.
        "worker_tmp_dir": str(in_memory) if is_writable(in_memory) else None,
        "control_socket_disable": True,
        "loglevel": "warning",
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Flask:
            return app

    listener.close()
    Application().run()


def _run_waitress(app: Flask, listener: socket.socket, workers: int) -> None:
    import waitress

    admission = admission_of(app)
    admission.working_threads = min(workers * admission.working_threads, _MOST_WAITRESS_WORKING)
    waitress.serve(
        app,
        sockets=[listener],
        threads=admission.server_threads,
        # Windows can watch 512 sockets at most. Idle ones are closed soon, to leave room.
        connection_limit=500,
        channel_timeout=15,
        cleanup_interval=5,
        # They decide only whether to compress. waitress trusts none for the client's address.
        clear_untrusted_proxy_headers=False,
        # waitress stores a whole body before the app can refuse it with a better message.
        max_request_body_size=2 * MOST_UPLOAD_BODY_BYTES,
    )
