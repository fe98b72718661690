"""The arrangement of compose.yaml (nginx, two replicas, Redis), with a prefix and a password."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import launch_chromium, visiting
from tests.support.callbacks import CALLBACK, opening
from tests.support.server import http_session, running_server
from tests.support.services import running_nginx, running_redis

pytestmark = pytest.mark.slow
PREFIX = "/moh/covid/"
PASSWORD = "nenosiri: ng’ombe"
AUTH = (b"anyone", PASSWORD.encode())
PLAIN_GUNICORN = (
    *(sys.executable, "-m", "gunicorn", "--bind", "127.0.0.1:0", "--preload", "--threads", "4"),
    *("--pythonpath", Path(__file__).resolve().parents[2], "app:server"),
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The last two tests stop parts of it."""
    folder = tmp_path_factory.mktemp("site")
    with ExitStack() as stack:
        redis = stack.enter_context(running_redis(folder))
        settings = {"cache_url": redis.url, "prefix": PREFIX, "password": PASSWORD}
        replicas = [
            stack.enter_context(running_server(**settings)),
            stack.enter_context(running_server(command=PLAIN_GUNICORN, **settings)),
        ]
        ports = [urlsplit(replica.url).port for replica in replicas]
        proxy = stack.enter_context(running_nginx(folder, ports, PREFIX))
        yield SimpleNamespace(url=proxy.url, redis=redis, replicas=replicas)


def simulate(url, percent, place="Lamu"):
    scenario = {"alpha_transmissibility_percent": percent}
    body = {"scenario": scenario, "places": [place], "measures": ["rt"]}
    with http_session() as session:
        answer = session.post(f"{url}api/v1/simulate", json=body, auth=AUTH, timeout=120)
    answer.raise_for_status()
    return answer


def test_the_password_guards_everything_but_health(site):
    library = "_dash-component-suites/plotly/package_data/plotly.min.js"
    paths = ["", "county", "api/v1/openapi.json", "assets/start.js", "_dash-layout", library]
    with http_session() as session:
        assert session.get(f"{site.url}healthz").status_code == 200
        assert session.get(f"{site.url}healthz/more").status_code == 401
        for path in [*paths, "_boundaries.json"]:
            assert session.get(site.url + path, auth=AUTH).status_code == 200
            for wrong in (None, ("anyone", "nenosiri"), ("anyone", "")):
                answer = session.get(site.url + path, auth=wrong)
                assert answer.status_code == 401, path
                assert answer.headers["WWW-Authenticate"].startswith('Basic realm="kenyadash"')
        for path, body in [("api/v1/simulate", {}), (CALLBACK[1:], opening("/"))]:
            assert "password" in session.post(site.url + path, json=body).json()["error"]
    assert all("nenosiri" not in replica.log for replica in site.replicas)


def test_addresses_keep_the_prefix(site):
    replica = site.replicas[0]
    assert replica.get("api/v1/openapi.json", auth=AUTH).json()["servers"] == [
        {"url": "/moh/covid"}
    ]
    with http_session() as session:
        answer = session.get(replica.url[:-1] + "?measure=rt", allow_redirects=False)
    assert answer.headers["Location"] == f"{PREFIX}?measure=rt"


@pytest.mark.browser
def test_a_browser_works_through_the_proxy(site):
    credentials = {"username": "anyone", "password": PASSWORD}
    with (
        sync_playwright() as playwright,
        launch_chromium(playwright) as browser,
        visiting(browser, site.url, http_credentials=credentials) as visitor,
    ):
        visitor.open()
        card = visitor.page.locator("figure").first
        visitor.click_county(card, "Turkana")
        assert visitor.page.url.startswith(f"{site.url}county?county=Turkana")
        # Image export draws through a blob, which the content security policy must allow.
        card = visitor.page.locator("figure").first
        _, picture = visitor.download(card.get_by_role("button", name="Download PNG"))
        assert picture.startswith(b"\x89PNG")
        visitor.open("scenarios?preset=no-alpha&place=Lamu")
        assert "No Alpha" in visitor.page.inner_text("#page")
        links = visitor.page.locator("a[href]").evaluate_all("links => links.map(a => a.href)")
        addresses = [*links, *(request.url for request in visitor.requests)]
    own = [address for address in addresses if urlsplit(address).hostname == "127.0.0.1"]
    assert [address for address in own if not address.startswith(site.url)] == []
    assert all(f"POST {CALLBACK} 200" in replica.log for replica in site.replicas)


def test_one_replica_finds_what_the_other_computed(site):
    first, second = (simulate(replica.url, 1) for replica in site.replicas)
    assert (first.headers["X-Cache"], second.headers["X-Cache"]) == ("miss", "hit")
    assert first.content == second.content


def test_simultaneous_identical_requests_to_both_are_computed_once(site):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: simulate(site.url, 2, "Kenya"), range(6)))
    assert sorted(answer.headers["X-Cache"] for answer in answers) == ["hit"] * 5 + ["miss"]


def test_answers_stay_the_same_when_redis_stops_midway(site):
    percents = range(10, 22)
    before = [simulate(site.url, percent).content for percent in percents]
    with ThreadPoolExecutor(2) as pool:
        asked = [pool.submit(simulate, site.url, percent) for percent in [*percents] * 3]
        asked[3].result()
        site.redis.process.kill()
    assert [answer.result().content for answer in asked] == before * 3
    for replica in site.replicas:
        again = [simulate(replica.url, 30).headers["X-Cache"] for _ in range(2)]
        assert again == ["miss", "hit"]
        assert "Carrying on without the cache in Redis" in replica.log


def test_the_proxy_carries_on_with_one_replica(site):
    site.replicas[0].process.terminate()
    site.replicas[0].process.wait(60)
    assert len({simulate(site.url, 40).content for _ in range(4)}) == 1
