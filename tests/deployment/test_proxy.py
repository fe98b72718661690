"""deploy/nginx.conf in a real nginx, in front of mock replicas that hang, move or are busy."""

import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from tests.support.server import http_session, wait_until
from tests.support.services import running_nginx, serving

QUICKER = {"proxy_read_timeout 120s": "proxy_read_timeout 2s", "valid=5s": "valid=1s"}


class Replica(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.seen.append((self.path, self.headers, body))
        if self.server.awake.wait(30):
            self.send_response(self.server.status)
            self.send_header("Retry-After", "5")
            self.send_header("X-Replica", self.server.server_address[0])
            self.end_headers()

    def log_message(self, *args):
        pass


def replica(address, port=0):
    server = ThreadingHTTPServer((address, port), Replica)
    server.seen, server.status, server.awake = [], 200, threading.Event()
    server.awake.set()
    return serving(server)


@pytest.fixture
def site(tmp_path):
    addresses = {"dashboard-1": "127.0.0.2", "dashboard-2": "127.0.0.3"}
    with ExitStack() as stack, http_session() as session:
        first, second = (stack.enter_context(replica(each)) for each in addresses.values())
        stack.callback(first.awake.set)
        ports = [first.server_port, second.server_port]
        proxy = stack.enter_context(running_nginx(tmp_path, ports, "/", addresses, QUICKER))

        def ask(path="", body=b"a scenario"):
            return session.post(proxy.url + path, data=body, timeout=20)

        yield SimpleNamespace(first=first, second=second, addresses=addresses, ask=ask, proxy=proxy)


def answering(site, times):
    answers = [site.ask() for _ in range(times)]
    assert [answer.status_code for answer in answers] == [200] * times
    return {answer.headers["X-Replica"] for answer in answers}


def stop(server):
    server.shutdown()
    server.server_close()


def test_a_request_arrives_as_it_was_sent(site):
    upload = bytes(28_500_000)
    assert site.ask("a%2Fb?county=Murang%27a", upload).ok
    ((path, headers, body),) = site.first.seen + site.second.seen
    assert (path, body == upload) == ("/a%2Fb?county=Murang%27a", True)
    assert headers["Host"] == f"127.0.0.1:{site.proxy.port}"
    assert headers["X-Forwarded-For"] == "127.0.0.1"


@pytest.mark.slow
def test_a_replica_that_hangs_is_passed_over_and_then_left_alone(site):
    site.first.awake.clear()
    assert answering(site, 6) == {"127.0.0.3"}
    assert len(site.first.seen) == 1
    assert {body for *_, body in site.second.seen} == {b"a scenario"}


@pytest.mark.slow
def test_a_replica_that_comes_back_at_a_new_address_is_found(site):
    assert answering(site, 2) == {"127.0.0.2", "127.0.0.3"}
    stop(site.first)
    del site.addresses["dashboard-1"]
    assert answering(site, 4) == {"127.0.0.3"}
    with replica("127.0.0.4", site.first.server_port):
        site.addresses["dashboard-1"] = "127.0.0.4"
        wait_until(lambda: "127.0.0.4" in answering(site, 1), "the new address", 30)


def test_busy_replicas_stay_in_use(site):
    site.first.status = site.second.status = 503
    refusals = [site.ask() for _ in range(4)]
    assert {(each.status_code, each.headers["Retry-After"]) for each in refusals} == {(503, "5")}
    site.first.status = site.second.status = 200
    assert answering(site, 2) == {"127.0.0.2", "127.0.0.3"}
