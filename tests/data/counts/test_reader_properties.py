"""However counts are written down, the same counts come back; and no file causes a crash."""

from datetime import date, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from kenyadash.core.counties import COUNTIES
from kenyadash.core.errors import InputError
from kenyadash.data.counts.observations import SPAN_COLUMNS
from kenyadash.data.counts.reader import read_counts
from kenyadash.data.decoding import read_json
from tests.support.count_files import HEADER, csv_bytes, made_up_rows, xlsx_bytes

DATE_STYLES = [
    lambda when: when,
    lambda when: f"{when:%d/%m/%Y}",
    lambda when: f"{when.day}.{when.month}.{when:%y}",
    lambda when: f"{when:%d-%b-%y}",
    lambda when: f"{when:%A, %B %d, %Y}",
    lambda when: (when - date(1899, 12, 30)).days,
]
COUNTY_STYLES = [
    lambda county: county.name,
    lambda county: county.name.upper().replace("'", "").replace(" ", ""),
    lambda county: county.name.replace("'", "’").replace("-", "/") + " County",
    lambda county: county.code,
    lambda county: int(county.code[2:]),
]
NUMBER_STYLES = [int, "{:,}".format, " {} ".format, "{:.2f}".format]
HEADING_STYLES = [str, str.upper, lambda name: f" {name.replace('_', ' ').title()} "]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


@st.composite
def counts(draw):
    """Up to four days a county, which is too few to be taken for running totals."""
    start = draw(st.dates(date(2020, 3, 1), date(2022, 12, 1)))
    maybe = st.none() | st.integers(0, 50_000)
    table = {}
    for county in draw(st.lists(st.sampled_from(COUNTIES), min_size=1, max_size=3, unique=True)):
        for day in range(draw(st.integers(1, 4))):
            tests, samples = draw(st.integers(0, 50_000)), draw(maybe)
            positives = draw(st.integers(0, tests))
            serology = [samples and samples // 3, samples]
            table[start + timedelta(day), county] = [positives, tests, *serology, draw(maybe)]
    return table


@st.composite
def files(draw, table):
    def one_of(options):
        return draw(st.sampled_from(options))

    when, county, number = map(one_of, (DATE_STYLES, COUNTY_STYLES, NUMBER_STYLES))
    unknown = one_of([None, "NA", "-"])
    rows = [
        [when(key[0]), county(key[1]), *(unknown if n is None else number(n) for n in values)]
        for key, values in draw(st.permutations(list(table.items())))
    ]
    if draw(st.booleans()):
        rows.append(["Total", *[""] * 6])
    rows = [[*map(one_of(HEADING_STYLES), HEADER), "Notes", ""]] + [
        [*row, one_of(["", 'a "b", c; d']), ""] for row in rows
    ]
    order = draw(st.permutations(range(len(rows[0]))))
    rows = [[row[position] for position in order] for row in rows]
    rows.insert(draw(st.integers(0, len(rows))), [])
    rows = one_of([[], [["Daily returns; by county, 2021"], []]]) + rows
    if draw(st.booleans()) and draw(st.booleans()):
        return xlsx_bytes(rows)
    return csv_bytes(rows, one_of(",;\t"), one_of(["\n", "\r\n", "\r"]), one_of(ENCODINGS))


@settings(max_examples=100)
@given(st.data())
def test_any_way_of_writing_gives_the_same_counts(data):
    table = data.draw(counts())
    read = read_counts(data.draw(files(table)), "counts").observations.table
    assert (read[list(SPAN_COLUMNS)] == 1).all(axis=None)
    assert {
        (when.date(), county): [None if np.isnan(value) else value for value in values]
        for when, county, *values in read.drop(columns=list(SPAN_COLUMNS)).itertuples(index=False)
    } == {(when, county.name): values for (when, county), values in table.items()}


ROWS = [HEADER, *made_up_rows(days=3)]
SAMPLES = [csv_bytes(ROWS), csv_bytes(ROWS, "\t", "\r\n", "utf-16"), xlsx_bytes(ROWS)]


@settings(max_examples=200)
@given(
    st.sampled_from(range(len(SAMPLES))),
    st.floats(0, 1),
    st.integers(0, 30),
    st.binary(max_size=4) | st.text('",;\n\r-.09eé²', max_size=6).map(str.encode),
)
def test_a_damaged_file_is_refused_or_gives_possible_counts(sample, where, length, patch):
    content = SAMPLES[sample]
    start = int(where * len(content))
    try:
        reading = read_counts(content[:start] + patch + content[start + length :], "counts.csv")
    except InputError as error:
        assert "counts.csv" in str(error)
    else:
        table = reading.observations.table
        assert not (table[HEADER[2:]] < 0).any(axis=None)
        assert not (table["pcr_positive"] > table["pcr_tests"]).any()
        assert not table.duplicated(["date", "county"]).any()


@given(st.text('{}[]":,\\ 1e-.NaInfty', max_size=20))
def test_any_text_is_json_or_is_refused_by_name(text):
    try:
        value = read_json(text.encode(), "scenario.json")
    except InputError as error:
        assert str(error).startswith("scenario.json")
    else:
        assert value == value, "NaN got through"
