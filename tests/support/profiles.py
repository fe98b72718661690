"""Chromium profiles that are lent to one visitor at a time.

Compiling the libraries is over half the cost of a page, and only a profile on disk keeps that work.
"""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support.browser import DESKTOP, OFFLINE, PATIENCE_MS, Visitor, viewport
from tests.support.programs import require_program

_STORED = "local_storage,indexeddb,cache_storage,service_workers,file_systems"
# No page lives long enough to repay V8's last and dearest compiler.
_FLAGS = (*OFFLINE, "--js-flags=--max-opt=2", "--process-per-site")
# Turning it costs 60 frames a second, drawn in software, for as long as the server works.
_STILL_SPINNER = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("#working::before { animation-play-state: paused !important }");
    document.adoptedStyleSheets.push(sheet);
}"""


class Profiles:
    """Between visitors, a profile forgets all but the files that the site lets it cache."""

    def __init__(self, playwright, new_folder):
        self._playwright, self._new_folder, self._free = playwright, new_folder, []

    @contextmanager
    def visiting(self, url, size=DESKTOP):
        context = self._free.pop() if self._free else self._launch()
        [anchor] = context.pages
        if anchor.url == "about:blank":
            # A tab left on the site keeps its process, and the scripts compiled in it, alive.
            anchor.goto(f"{url}healthz")
        try:
            visitor = Visitor(context.new_page(), url)
            visitor.page.set_viewport_size(viewport(size))
            yield visitor
            visitor.check()
        finally:
            for page in set(context.pages) - {anchor}:
                page.close()
            context.clear_cookies()
            context.clear_permissions()
            context.unroute_all()
            session = context.new_cdp_session(anchor)
            session.send("Storage.clearDataForOrigin", {"origin": url, "storageTypes": _STORED})
            session.detach()
            self._free.append(context)

    def close(self):
        while self._free:
            self._free.pop().close()

    def _launch(self):
        expect.set_options(timeout=PATIENCE_MS / 4)
        context = self._playwright.chromium.launch_persistent_context(
            self._new_folder(),
            executable_path=require_program("chromium-headless-shell"),
            args=_FLAGS,
            locale="en-GB",
        )
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(_STILL_SPINNER)
        return context
