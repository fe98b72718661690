"""Charts that leave the page: as files, as tables, and on a big screen."""

import io
from datetime import date
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect
from pptx import Presentation

from kenyadash.charts import theme
from kenyadash.charts.description import Axis, Caption, Chart, Event, Reference, Series
from kenyadash.core.wording import spreadsheet_text
from kenyadash.web.components import chart_card
from tests.support.browser import PHONE

NAN = float("nan")


def show(visitor, chart):
    """Add a chart of the test's own to an open page."""
    visitor.page.evaluate(
        """([text, title]) => document.querySelector(".page").prepend(
            kenyadash.element("figure", {class: "chart", "data-chart": text, "aria-label": title})
        )""",
        [getattr(chart_card(chart), "data-chart"), chart.caption.title],
    )
    return visitor.idle().page.locator("figure").first


def test_a_freshly_opened_link_gives_every_download(new_visitor, server):
    visitor = new_visitor(server, first_visit=True)
    visitor.open("county?county=Kisumu&date=2020-10-01")
    card = visitor.card("Share of people infected")

    name, png = visitor.download(card.get_by_role("button", name="Download PNG"))
    picture = Image.open(io.BytesIO(png))
    assert name.endswith("2020-10-01.png")
    assert picture.size == (2560, 1440)
    # Where the map stands, and then the margin, which nothing may run into.
    assert len(picture.crop((1400, 300, 2200, 1100)).getcolors(1 << 24)) > 100
    assert picture.convert("RGB").crop((0, 0, 60, 1440)).getcolors() == [(86400, (255, 255, 255))]

    _, svg = visitor.download(card.get_by_role("button", name="Download SVG"))
    words = " ".join(ElementTree.fromstring(svg).itertext())
    for part in ("1 October 2020", "Kisumu", "95%", "fitted baseline", "Source", "Open Database"):
        assert part in words

    name, deck = visitor.download(visitor.page.get_by_role("button", name="Download briefing"))
    assert name.startswith("kisumu") and name.endswith(".pptx")
    slides = Presentation(io.BytesIO(deck)).slides
    assert len(slides) > 3
    assert "1 October 2020" in "".join(slides[0].element.itertext())


def test_the_table_the_file_and_the_tip_agree_with_the_api(visitor, server):
    body = {"places": ["Lamu"], "measures": ["rt"], "on": ["2021-02-15"]}
    rt = server.post("api/v1/simulate", json=body).json()["results"]["Lamu"]["baseline"]["rt"]
    expected = [rt[statistic][0] for statistic in ("mean", "lower", "upper")]
    card = visitor.open("county?county=Lamu&model=three-waves").card("How fast the virus spread")

    (row,) = (row for row in visitor.csv_rows(card) if row["date"] == "2021-02-15")
    assert [float(row[name]) for name in ("value", "lower", "upper")] == pytest.approx(
        expected, rel=1e-4
    )

    card.get_by_role("button", name="Table").click()
    cell = card.locator("tr", has_text="15 Feb 2021").locator("td")
    assert cell.text_content() == "{:.2f} {:.2f} to {:.2f}".format(*expected)

    card.locator(".picture").hover(position={"x": 320, "y": 280})
    day, line = card.locator(".tip").inner_text().split("\n\n")[:2]
    in_table = card.locator("tr", has=visitor.page.get_by_text(day, exact=True)).locator("td")
    assert line.strip() == "Everyone: {} ({})".format(*in_table.text_content().split(" ", 1))


def test_the_presentation_fills_the_screen_and_is_in_the_address(new_visitor, server):
    visitor = new_visitor(server, size=(1280, 720)).open()
    page, dialog = visitor.page, visitor.page.get_by_role("dialog")
    page.get_by_role("button", name="Present", exact=True).click()
    expect(dialog).to_contain_text("Share of people infected")
    page.keyboard.press("ArrowRight")
    expect(dialog).to_contain_text("The waves of infection")

    visitor.open(page.url)
    expect(dialog).to_contain_text("The waves of infection")
    box = dialog.locator(".plot svg").first.bounding_box()
    assert box == {"x": 0, "y": 0, "width": 1280, "height": 720}
    assert visitor.clipped_words() == []
    page.keyboard.press("Escape")
    expect(dialog).to_have_count(0)
    assert visitor.query == {}


def test_users_words_stay_words_and_fit_a_phone(new_visitor, server):
    visitor = new_visitor(server, size=PHONE).open("methods")
    names = ["=1+1", '<a href="/x">b</a> &amp; %{y}', 'a,"b"', "W" * 120]
    days = [date(2021, 1, 1), date(2021, 1, 2)]
    chart = Chart(
        Caption(names[1], "Kenya", "2021", scenario=", ".join(names), source=""),
        Axis("People", "count", signed=True),
        [
            Series(name, days, [-5, 7], style=style)
            for name, style in zip(names, theme.STYLES, strict=False)
        ],
        events=[Event(days[1], names[3])],
    )
    card = show(visitor, chart)
    assert names[1] in visitor.words_in(card)
    assert card.locator("a").count() == 0
    assert visitor.clipped_words() == []

    rows = visitor.csv_rows(card)
    assert [row["series"] for row in rows[::2]] == [spreadsheet_text(name) for name in names]
    assert (rows[0]["value"], rows[0]["scenario"][:5]) == ("-5", "'=1+1")
    card.get_by_role("button", name="Table").click()
    assert card.locator("thead th").all_text_contents()[1:] == names
    assert not visitor.scrolls_sideways()


def test_awkward_charts_are_drawn_with_their_marks_in_place(new_visitor, server):
    visitor = new_visitor(server, size=PHONE).open("methods")
    caption, groups = (
        Caption("Awkward", "Kenya", "2021", source="made up"),
        ["A rather long name for a region", "B"],
    )
    awkward = [
        Chart(caption, Axis(), []),
        Chart(caption, Axis(), [Series("None", [1, 2], [NAN, NAN])]),
        Chart(caption, Axis(), [Series("Zero", [1, 2], [0, 0], [0, 0], [0, 0])]),
        Chart(caption, Axis(), [Series("One", [date(2021, 1, 1)], [3], kind="points")]),
        Chart(caption, Axis("", "percent", log=True), [Series("Log", [1, 2], [0, 0.5])]),
        Chart(caption, Axis("", "date"), [Series("Peak", [-20, 20], [400, 420])]),
        Chart(caption, Axis(), [Series("Bars", groups, [2, -1], [1, -2], [3, 0], kind="bars")]),
    ]
    for chart in awkward:
        card = show(visitor, chart)
        assert "Source: made up" in visitor.words_in(card)
        assert "NaN" not in card.locator(".plot").inner_html()
    assert visitor.clipped_words() == []

    # The axis's labels and Plotly's marks are placed separately, and must agree.
    for horizontal in (False, True):
        points = Series("Points", groups, [50, 50], kind="points")
        chart = Chart(
            caption, Axis(maximum=150), [points], reference=Reference(0), horizontal=horizontal
        )
        card = show(visitor, chart)
        tick = card.locator(".plot text").get_by_text("50", exact=True).bounding_box()
        mark = card.locator(".x2y2 .point").first.bounding_box()
        start, size = ("x", "width") if horizontal else ("y", "height")
        assert mark[start] + mark[size] / 2 == pytest.approx(tick[start] + tick[size] / 2, abs=2.5)
