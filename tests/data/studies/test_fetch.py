"""Downloads, from a server on this machine only."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

import pandas as pd
import pytest
from typer.testing import CliRunner

from kenyadash.cli import build_app
from kenyadash.core.errors import InputError
from kenyadash.core.files import sha256
from kenyadash.data import folder
from kenyadash.data.folder import find_data_dir, read_folder
from kenyadash.data.studies.fetch import fetch
from kenyadash.data.studies.originals import RECIPES, Recipe
from kenyadash.data.studies.sources import SOURCES, Source

CONTENT = b"counts\n" * 10_000
SOURCE = Source("study/daily counts.csv", "owner/repository/commit", sha256(CONTENT))


@pytest.fixture
def host(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            content = server.files.get(self.path, b"")
            self.send_response(200 if content else 404)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked = {SOURCE.url(""): CONTENT}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def fetched(url, out, progress=lambda *_: None):
    return list(fetch([SOURCE], out, url, progress))


def test_a_file_is_downloaded_once_with_progress(host, tmp_path):
    steps = []
    fetched(host.url, tmp_path, lambda *step: steps.append(step))
    assert (tmp_path / SOURCE.path).read_bytes() == CONTENT
    assert 0 < steps[0][1] < steps[-1][1] == steps[-1][2] == len(CONTENT)
    assert fetched(host.url, tmp_path) == [f"{SOURCE.path}: already there"]
    assert len(host.asked) == 1


def test_an_edited_copy_is_kept(host, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / SOURCE.path).write_bytes(b"corrected")
    [line] = fetched(host.url, tmp_path)
    [kept] = tmp_path.glob("study/*.old")
    assert kept.name in line
    assert (kept.read_bytes(), (tmp_path / SOURCE.path).read_bytes()) == (b"corrected", CONTENT)


@pytest.mark.parametrize(("content", "message"), [(b"Sign in", "wrong checksum"), (b"", "404")])
def test_a_bad_answer_leaves_nothing_behind(host, tmp_path, content, message):
    host.files[SOURCE.url("")] = content
    with pytest.raises(InputError, match=message):
        fetched(host.url, tmp_path)
    assert not list(tmp_path.glob("study/*"))


@pytest.mark.usefixtures("host")
def test_offline(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="may be offline"):
            fetched(f"http://127.0.0.1:{deaf.getsockname()[1]}", tmp_path)


@pytest.mark.slow
def test_the_real_files_pass_their_checksums_and_are_then_found(
    host, shared, tmp_path, monkeypatch
):
    host.files = {
        source.url(""): (shared / "data" / source.path).read_bytes() for source in SOURCES
    }
    mirror = shared / "reference/mirror"
    for path in filter(Path.is_file, mirror.rglob("*")):
        host.files[quote(f"/{path.relative_to(mirror).as_posix()}")] = path.read_bytes()
    monkeypatch.setattr(folder, "default_data_dir", lambda: tmp_path)
    result = CliRunner().invoke(build_app(), ["data", "fetch", "--mirror", host.url])
    assert result.output.count(": downloaded") == len(SOURCES)
    assert read_folder(find_data_dir(None)).inputs == read_folder(shared / "data").inputs
    assert result.exit_code == 0
    assert len(host.asked) == len(set(host.asked))
    tables = [*(shared / "data").glob("pandemic/*"), *(shared / "data").glob("*/hospital_cap*")]
    assert len(tables) == len(RECIPES)
    for table in tables:
        assert (tmp_path / table.relative_to(shared / "data")).read_bytes() == table.read_bytes()


def recipe_for(content):
    return Recipe("built/table.csv", (SOURCE,), lambda _: pd.DataFrame({"a": [1]}), sha256(content))


def test_a_table_is_built_although_another_study_has_moved(host, tmp_path):
    moved = Source("other/moved.csv", "owner/gone/commit", sha256(b""))
    with pytest.raises(InputError, match=r"moved\.csv answered 404"):
        list(fetch([moved], tmp_path, host.url, lambda *_: None, [recipe_for(b"a\n1\n")]))
    assert (tmp_path / "built/table.csv").read_bytes() == b"a\n1\n"


def test_a_table_that_is_built_wrongly_is_not_kept(host, tmp_path):
    with pytest.raises(InputError, match="was built with the SHA-256"):
        list(fetch([], tmp_path, host.url, lambda *_: None, [recipe_for(b"a\n2\n")]))
    assert not (tmp_path / "built").exists()
