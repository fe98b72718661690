"""What a visitor waits for and downloads, in headless Chromium."""

import statistics

from playwright.sync_api import sync_playwright

from benchmarks.bench import Bench
from benchmarks.rows import Row, duration
from tests.support.browser import Visitor, launch_chromium, visiting

# Milliseconds from moving a slider to the frame after Plotly has drawn the chart again.
_MOVE = """async ([slider, figure, value]) => {
    const react = Plotly.react;
    const drawn = new Promise((resolve) => {
        Plotly.react = (plot, ...rest) => react(plot, ...rest).then((result) => {
            if (document.querySelector(figure).contains(plot)) resolve();
            return result;
        });
    });
    const [control, start] = [document.querySelector(slider), performance.now()];
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    Plotly.react = react;
    return performance.now() - start;
}"""
# Milliseconds from moving a page's date until its words are that date's.
_REWORD = """async (value) => {
    const [control, start] = [document.querySelector(".slider input"), performance.now()];
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
    while (document.querySelector(".dated[aria-busy=true]")) {
        await new Promise(requestAnimationFrame);
    }
    return performance.now() - start;
}"""
# The Scenarios page asks for its map and sweep half a second after the last change.
_SETTLING_MS = 700


def _bytes_to_open(visitor: Visitor, path: str) -> float:
    """Headers and bodies as they crossed the network, until every chart is drawn."""
    sizes = []
    network = visitor.page.context.new_cdp_session(visitor.page)
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.send("Network.enable")
    visitor.open(path)
    network.detach()
    return sum(sizes)


def _median_move(visitor: Visitor, slider: str, figure: str, values: range, rest_ms: int) -> float:
    visitor.page.locator(figure).first.scroll_into_view_if_needed()
    taken = []
    for value in values:
        taken.append(visitor.page.evaluate(_MOVE, [slider, figure, value]) / 1000)
        visitor.page.wait_for_timeout(rest_ms)
        visitor.idle()
    return statistics.median(taken)


def measure(bench: Bench) -> list[Row]:
    moves = 3 if bench.quick else 11
    with (
        bench.server() as server,
        sync_playwright() as playwright,
        launch_chromium(playwright) as chromium,
        # Over plain HTTP a browser takes gzip alone from any machine but its own.
        visiting(chromium, server.url, extra_http_headers={"Accept-Encoding": "gzip"}) as visitor,
    ):
        first, repeat = _bytes_to_open(visitor, "/"), _bytes_to_open(visitor, "/")
        dates = range(20, 20 + 5 * moves, 5)
        recolour = _median_move(visitor, ".slider input", "figure.map", dates, 0)
        reword = (
            statistics.median(visitor.page.evaluate(_REWORD, day + 400) for day in dates) / 1000
        )
        visitor.open("scenarios?preset=delta-lockdown&place=Nairobi")
        percents = range(-25, -25 - 5 * moves, -5)
        slider, figure = "#scenario-form input[type=range]", "#scenario-curves figure"
        redraw = _median_move(visitor, slider, figure, percents, _SETTLING_MS)
    return [
        Row(
            "one county, from moving a control to the redrawn chart",
            duration(redraw),
            "150 ms",
            redraw <= 0.15,
        ),
        Row(
            "moving the date: the map",
            duration(recolour),
            "no visible wait (100 ms)",
            recolour <= 0.1,
        ),
        Row("moving the date: words and table", duration(reword), "300 ms", reword <= 0.3),
        Row("first visit", f"{first / 1e6:.2f} MB", "2.5 MB", first <= 2.5e6),
        Row("repeat visit", f"{repeat / 1e3:.0f} kB", "200 kB", repeat <= 200e3),
    ]
