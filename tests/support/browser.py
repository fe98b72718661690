"""A visitor with a browser, as the journeys drive one."""

import csv
import io
import json
import re
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.programs import require_program

DESKTOP = (1366, 768)
PHONE = (390, 844)
# Only a limit on a wait that has gone wrong, generous because the machine may be busy.
PATIENCE_MS = 120_000
OFFLINE = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)
IDLE = """() => new Promise((resolve) => {
    const isIdle = () => document.querySelector("#page > .page")
        && !("busy" in document.documentElement.dataset)
        && !document.querySelector("[data-dash-is-loading='true']");
    // Dash sends a control's request a moment after the event, so one quiet look is not enough.
    let looks = 0;
    const look = () => {
        looks = isIdle() ? looks + 1 : 0;
        if (looks > 8) resolve(true);
        // Frames are drawn in software, so none is asked for while the page is only waiting.
        else looks ? requestAnimationFrame(look) : setTimeout(look, 25);
    };
    look();
    setTimeout(() => resolve(false), PATIENCE_MS);
})""".replace("PATIENCE_MS", str(PATIENCE_MS))


def launch_chromium(playwright, program="chromium"):
    expect.set_options(timeout=PATIENCE_MS / 4)
    return playwright.chromium.launch(executable_path=require_program(program), args=OFFLINE)


class Visitor:
    """`page` is Playwright's. `requests` lists every request made so far."""

    def __init__(self, page, url):
        self.page, self.url = page, url
        self.requests, self.errors, self._expected = [], [], []
        page.on("request", lambda request: self.requests.append(request))
        page.on("pageerror", lambda error: self.errors.append(f"{error}\n{error.stack}"))
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))

    def open(self, address=""):
        """A path under the site's prefix, or a whole address, loaded afresh."""
        if self.page.url != "about:blank":
            self.page.goto("about:blank")
        self.page.goto(address if "://" in address else self.url + address.lstrip("/"))
        return self.idle()

    def idle(self):
        """Wait until nothing is being fetched or drawn."""
        assert self.page.evaluate(IDLE), f"The page never came to rest. Errors: {self.errors}"
        return self

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    @property
    def callbacks(self):
        return [request for request in self.requests if "_dash-update-component" in request.url]

    def card(self, title):
        """The chart or map whose title holds these words."""
        return self.page.get_by_role("figure", name=title).first

    def words_in(self, card):
        """The text inside a card's picture, with its lines joined."""
        return " ".join(card.locator(".plot text").all_text_contents())

    def description(self, card):
        """What the server sent for a card: see `kenyadash.charts.payload`."""
        return json.loads(card.get_attribute("data-chart"))

    def click_county(self, card, county):
        picture = card.locator(".picture")
        locate = "(figure, name) => kenyadash.cards.of(figure).picture.layout.pointOf(name)"
        picture.click(position=card.evaluate(locate, county))
        return self.idle()

    def download(self, control):
        """Click `control`, and return the name and content of the file that it gives."""
        with self.page.expect_download() as started:
            control.click()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def csv_rows(self, card):
        _, content = self.download(card.get_by_role("button", name="Download CSV"))
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))

    def serious_faults(self):
        """What axe-core finds of serious or critical impact."""
        found = Axe().run(self.page, options={"resultTypes": ["violations"]}).response
        return [
            f"{fault['id']}: {node['html'][:200]}"
            for fault in found["violations"]
            if fault["impact"] in ("serious", "critical")
            for node in fault["nodes"]
        ]

    def scrolls_sideways(self):
        """Whether the page does, or any table within it."""
        return self.page.locator("html, .table-frame").evaluate_all(
            "(boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth)"
        )

    def clipped_words(self):
        """Text that runs over the edge of its figure."""
        return self.page.locator(".plot text").evaluate_all("""(texts) => texts.filter((text) => {
            const box = text.getBoundingClientRect();
            const frame = text.closest(".plot").getBoundingClientRect();
            return box.width && (box.left < frame.left - 1 || box.right > frame.right + 1
                || box.top < frame.top - 1 || box.bottom > frame.bottom + 1);
        }).map((text) => text.textContent)""")

    def expect_error(self, pattern):
        """Excuse console errors that the test provokes on purpose."""
        self._expected.append(pattern)

    def check(self):
        site = urlsplit(self.url).netloc
        addresses = [urlsplit(request.url) for request in self.requests]
        outside = [a for a in addresses if a.scheme not in ("blob", "data") and a.netloc != site]
        assert not outside, f"Requests left the server: {outside}"
        errors = [e for e in self.errors if not any(re.search(p, e) for p in self._expected)]
        assert not errors, f"The console has errors: {errors}"


def viewport(size):
    return dict(zip(("width", "height"), size, strict=True))


@contextmanager
def visiting(browser, url, size=DESKTOP, **options):
    """A first visit, with nothing cached. `options` are those of Playwright's `new_context`."""
    with browser.new_context(viewport=viewport(size), locale="en-GB", **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        visitor = Visitor(context.new_page(), url)
        yield visitor
        visitor.check()
