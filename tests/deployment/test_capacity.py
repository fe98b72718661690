"""Each real server at its real capacity, filled with requests that wait to be let go."""

import socket
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from kenyadash.web.hosting.admission import MOST_WAITING, WORKING_THREADS
from tests.support.server import running_server, wait_until

# The launcher and the queue are the product's. The app behind them is small, to start quickly.
PROGRAM = """
import sys, threading
from flask import Flask
from kenyadash.core.settings import read_settings
from kenyadash.web.hosting import admission, launch

app, gate = Flask("small", static_folder=None), threading.Event()
admission.queue_work(app)
app.add_url_rule("/work", "work", lambda: str(gate.wait(60)), methods=["POST"])
app.add_url_rule("/healthz", "health", lambda: str(admission.admission_of(app)._in_hand))
app.add_url_rule("/assets/let-go", "let go", lambda: str(gate.set()))
launch.load_app = lambda settings: app
launch.serve(read_settings(), system=sys.argv[1])
"""
REQUEST = b"POST /work HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n"


@pytest.mark.slow
@pytest.mark.parametrize("system", ["linux", "win32"], ids=["gunicorn", "waitress"])
def test_a_full_server_refuses_without_waiting_and_loses_none_that_it_took(system):
    with (
        running_server(command=[sys.executable, "-c", PROGRAM, system]) as server,
        ExitStack() as s,
    ):
        address = ("127.0.0.1", urlsplit(server.url).port)
        taken = []
        for _ in range(WORKING_THREADS + MOST_WAITING):
            taken.append(s.enter_context(socket.create_connection(address, timeout=60)))
            taken[-1].sendall(REQUEST)
        wait_until(lambda: server.get("healthz").text == str(len(taken)), "the queue to fill")

        for body in (b"", bytes(5_000_000)):
            refusal = server.post("work", data=body)
            assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
        assert server.get("healthz").text == str(len(taken))

        server.get("assets/let-go").raise_for_status()
        assert {each.recv(12) for each in taken} == {b"HTTP/1.1 200"}
        assert server.post("work").text == "True"
