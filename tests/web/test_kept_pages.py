import gzip

import pytest

from kenyadash.web import shell
from tests.support.callbacks import CALLBACK, opening


@pytest.fixture
def built(monkeypatch):
    """The paths of the pages that were really built."""
    paths, build = [], shell._page_content

    def noting(context, page, query):
        paths.append(page.path)
        return build(context, page, query)

    monkeypatch.setattr(shell, "_page_content", noting)
    return paths


@pytest.mark.slow
def test_a_page_is_built_once_for_each_address_and_encoding(client, built):
    def ask(county, encoding):
        body = opening("/county", county=county, test="kept")
        return client.post(CALLBACK, json=body, headers={"Accept-Encoding": encoding})

    first, again = ask("Lamu", "gzip"), ask("Lamu", "gzip")
    assert len(built) == 1 and (again.data, again.headers) == (first.data, first.headers)
    assert again.headers["Cache-Control"] == "no-store"
    assert ask("Lamu", "identity").data == gzip.decompress(first.data)
    assert ask("Kwale", "gzip").data != first.data


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (opening("/your-data"), {}),
        (opening("/county", refit="abc"), {}),
        (opening("/county"), {"X-Refit": "abc"}),
    ],
)
def test_what_may_be_a_visitors_own_is_never_kept(client, built, body, headers):
    for _ in range(2):
        assert client.post(CALLBACK, json=body, headers=headers).status_code == 200
    assert len(built) == 2
