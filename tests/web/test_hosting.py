"""Limits, failures, headers and browser caching, on the whole app."""

import gzip
import html
import json
import logging
import mimetypes
import re
import zlib

import brotli
import pytest

from kenyadash.scenarios.service import Service
from kenyadash.web.hosting.compression import encode
from tests.support.callbacks import CALLBACK, opening

GZIP = {"Accept-Encoding": "gzip"}


def test_health(client):
    assert client.get("/healthz").json["status"] == "ready"


@pytest.mark.parametrize("path", ["/", "/healthz", "/api/v1/nothing", "/assets/start.js"])
def test_every_answer_has_the_security_headers(client, path):
    headers = client.get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'"
    assert "unsafe" not in policy["script-src"]
    assert policy["frame-ancestors"] == "'none'"
    assert headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("method", "path", "status", "words"),
    [
        ("GET", "/api/v1/simulate", 405, "takes POST"),
        ("POST", "/api/v1/openapi.json", 405, "takes GET"),
        ("GET", "/api/v2/simulate", 404, "/api/v1/simulate"),
        ("POST", "/api/v1/simulat", 404, "/api/v1/simulate"),
        ("DELETE", "/", 405, "takes GET"),
        ("GET", "/assets/nothing.css", 404, "not found"),
        ("GET", "/_dash-component-suites/nothing/x.js", 404, "not found"),
        ("GET", "/_dash-component-suites/dash/nothing.js", 404, "not found"),
    ],
)
def test_a_wrong_address_gets_an_error_in_json(client, method, path, status, words):
    answer = client.open(path, method=method)
    assert answer.status_code == status
    assert words in answer.json["error"]


@pytest.mark.parametrize(
    ("path", "body"), [("/api/v1/simulate", {}), (CALLBACK, opening("/county", county="Lamu"))]
)
def test_a_fault_shows_no_traceback_and_logs_no_input(client, monkeypatch, caplog, path, body):
    secret = "a patient's name"

    def fail(*args):
        raise KeyError(secret)

    monkeypatch.setattr(Service, "key", fail)
    answer = client.post(path, json=body)
    assert answer.status_code == 500
    assert answer.json == {"error": "The server could not answer because of a fault of its own."}
    assert "KeyError" in caplog.text
    assert "test_hosting.py" in caplog.text
    assert secret not in caplog.text


def test_the_log_has_route_status_and_time_and_nothing_typed(client, caplog):
    caplog.set_level(logging.INFO, "kenyadash")
    client.post("/api/v1/simulate?secret=1", json={"places": ["secret"]})
    client.get("/secret")
    assert re.fullmatch(r"POST /api/v1/simulate 400 \d+ ms", caplog.messages[0])
    assert len(caplog.messages) == 2
    assert "secret" not in caplog.text


@pytest.mark.parametrize(
    ("path", "body"),
    [("/api/v1/simulate", {"places": ["Lamu"]}), (CALLBACK, opening("/nowhere"))],
)
@pytest.mark.parametrize(("size", "status"), [(256_000, 200), (256_001, 413)])
def test_bodies_may_have_256_kB(client, path, body, size, status):
    content = json.dumps(body).ljust(size)
    assert client.post(path, data=content, content_type="application/json").status_code == status


@pytest.mark.slow
@pytest.mark.parametrize(
    ("upload", "other", "status"),
    [(28_000_000, 0, 200), (28_500_000, 0, 413), (1_000_000, 256_000, 413)],
)
def test_an_upload_has_a_limit_of_its_own(client, upload, other, status):
    body = opening("/nowhere") | {"other": "x" * other}
    body["inputs"][0] |= {"property": "contents", "value": "A" * upload}
    assert client.post(CALLBACK, json=body).status_code == status


@pytest.mark.parametrize(
    "change",
    [{"output": "nothing.children"}, {"output": []}, {"inputs": []}, {"inputs": [7]}, {"state": 7}],
    ids=str,
)
def test_a_malformed_callback_is_refused(client, change):
    answer = client.post(CALLBACK, json=opening("/") | change)
    assert answer.status_code == 400
    assert "Reload the page" in answer.json["error"]


@pytest.mark.parametrize("method", ["HEAD", "OPTIONS"])
def test_a_request_without_content_does_not_empty_a_library(client, method):
    library = "/_dash-component-suites/dash/dcc/dash_core_components.js"
    client.open(library, method=method, headers={"Accept-Encoding": "br"})
    packed = client.get(library, headers={"Accept-Encoding": "br"})
    assert b"dash_core_components" in brotli.decompress(packed.data)


def test_callbacks_are_compressed(client):
    plain = client.post(CALLBACK, json=opening("/nowhere"))
    packed = client.post(CALLBACK, json=opening("/methods"), headers=GZIP)
    assert plain.content_encoding is None
    assert "page" in json.loads(gzip.decompress(packed.data))["response"]


@pytest.mark.slow
def test_all_that_the_page_loads_is_compressed_and_kept_for_a_year(client):
    page = client.get("/").text
    site = json.loads(html.unescape(re.search(r'data-site="([^"]+)"', page)[1]))
    addresses = [*re.findall(r'(?:src|href)="(/[^"]+)"', page), site["plotly"], site["boundaries"]]
    for address in addresses:
        plain = client.get(address)
        assert "max-age=31536000" in plain.headers["Cache-Control"], address
        for _ in ("compressed", "remembered"):
            packed = client.get(address, headers=GZIP)
            assert gzip.decompress(packed.data) == plain.data, address
            assert packed.content_type == plain.content_type


@pytest.mark.parametrize("path", ["/assets/start.js", "/_dash-layout", "/_dash-dependencies"])
def test_what_an_upgrade_changes_is_checked_on_every_visit(client, path):
    first = client.get(path, headers=GZIP)
    assert "no-cache" in first.headers["Cache-Control"]
    again = client.get(path, headers={**GZIP, "If-None-Match": first.headers["ETag"]})
    assert (again.status_code, again.data) == (304, b"")


@pytest.mark.parametrize(
    "address",
    [
        "/assets/start.js?v=0123456789ab",
        "/assets/start.js?v=",
        "/assets/core/_all.css?m=1",
        "/_boundaries.json?v=1",
        "/_dash-layout?v=1",
        "/_dash-component-suites/plotly/package_data/plotly.v6_0_0m0.min.js",
        "/_dash-component-suites/dash/dcc/dash_core_components.v4_0_0m1.js?v=1",
    ],
)
def test_a_file_asked_for_as_another_version_is_not_kept(client, address):
    for _ in ("compressed", "remembered"):
        assert client.get(address, headers=GZIP).headers["Cache-Control"] == "private, no-cache"


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("/assets/core/busy.js", "text/javascript"),
        ("/assets/core/print.css", "text/css"),
        ("/assets/icon.svg", "image/svg+xml"),
        ("/_dash-component-suites/dash/dcc/async-markdown.js", "text/javascript"),
    ],
)
def test_types_do_not_come_from_the_windows_registry(client, monkeypatch, path, kind):
    for suffix in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type(path)[0] == "text/plain"
    assert [client.get(path).mimetype for _ in range(2)] == [kind, kind]


@pytest.mark.parametrize("size", [1_000_001, 3_000_000])
def test_a_large_answer_is_one_gzip_stream(size):
    content = json.dumps(list(range(size // 4))).encode()[:size]
    # Unlike the gzip module, and like some browsers, this stops after the first stream.
    reader, packed = zlib.decompressobj(wbits=31), encode(content, "gzip")
    assert reader.decompress(packed) == content
    assert reader.eof and not reader.unused_data
    assert len(packed) < size / 2
