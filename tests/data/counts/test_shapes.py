"""DHIS2 and HDX exports, cross tables, split counts and two rows of headings."""

import pytest

from kenyadash.data.counts.reader import read_counts
from tests.support.count_files import periods_of, read_rows, refusal_of, totals_of, xlsx_bytes

BOTH = {"Kisumu": {"pcr_positive": 12, "deaths": 1}, "Siaya": {"pcr_positive": 3, "deaths": 0}}
CASES = {"Kisumu": {"pcr_positive": 12}, "Siaya": {"pcr_positive": 3}}
BODY = "2021-03-01,Kisumu,7,1\n2021-03-02,Kisumu,5,0\n2021-03-01,Siaya,3,0\n"
BY_SEX = "2021-03-01,Kisumu,3,4,1,0\n2021-03-02,Kisumu,5,0,0,0\n2021-03-01,Siaya,1,2,0,0\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Period,Organisation unit,MOH 505 Cholera Cases,MOH 505 Cholera Deaths\n{BODY}",
        f"Period,Org unit,IDSR Cases,IDSR Deaths\n{BODY}2021-03-01,Kenya,10,1",
        f"Tarehe,Kaunti,No. tested positive,Died\n{BODY}",
        f"a,b,c,d\n#date,#adm1+name,#affected+infected,#affected+killed\n{BODY}",
        f"Date,County,Cases,Deaths,Note\n#date,#adm1,#affected,#affected,see over\n{BODY}",
        f"#date,#adm1,#affected+confirmed,#affected+dead\n{BODY}",
        f"Date,County,Cases,Deaths\ndd/mm/yyyy,name,number,persons\n{BODY}",
        f"Date,County,Cases,Deaths\n,,(n),(n)\n{BODY}",
        f"Date,County,Cases,Deaths\n,,new,new\n{BODY}",
        f"Date,County,Cases,,Deaths,\n,,Male,Female,Male,Female\n{BY_SEX}",
        f"Returns\n,,Cases,,Deaths,\nDate,County,M,F,M,F\n{BY_SEX}",
        f"Date,County,Cases <5 yrs,Cases >5 yrs,Deaths <5 yrs,Deaths >5 yrs\n{BY_SEX}",
        ",,Male,,Female,\nDate,County,Cases,Deaths,Cases,Deaths\n"
        "2021-03-01,Kisumu,7,1,5,0\n2021-03-01,Siaya,1,0,2,0",
        "Date,County,Cases,,Deaths,\n,,New,Cumulative,New,Cumulative\n"
        "2021-03-01,Kisumu,12,512,1,9\n2021-03-01,Siaya,3,80,0,2",
        "Data,Period,Organisation unit,Value\nConfirmed cases,2021W9,Kisumu County,12\n"
        "Deaths,2021W9,Kisumu County,1\nConfirmed cases,2021W9,KE_County_41,3\n"
        "Deaths,2021W9,KE_County_41,0\nRecoveries,2021W9,KE_County_41,2.5",
        "dataelement,period,orgunit,categoryoptioncombo,value\nCases,202103,Kisumu,Male,7\n"
        "Cases,202103,Kisumu,Female,5\nDeaths,202103,Kisumu,default,1\n"
        "Cases,202103,Siaya,Male,3\nDeaths,202103,Siaya,default,0",
        "periodid,orgunitlevel1,orgunitlevel2,organisationunitname,Cases,Deaths\n"
        "2021W9,Kenya,Kisumu County,Seme Sub County,7,1\n"
        "2021W9,Kenya,Kisumu County,Nyando Sub County,5,0\n"
        "2021W9,Kenya,Siaya County,Bondo Sub County,3,0",
        "Data,Period,Org unit,Category option combo,Value\n"
        'IDSR Cholera,2021W9,Kisumu,"<5 yrs, Cases",7\n'
        'IDSR Cholera,2021W9,Kisumu,">5 yrs, Cases",5\n'
        'IDSR Cholera,2021W9,Kisumu,"<5 yrs, Deaths",1\n'
        'IDSR Cholera,2021W9,Siaya,">5 yrs, Cases",3\n'
        'IDSR Cholera,2021W9,Siaya,">5 yrs, Deaths",0',
        f"date,location,new_cases,new_deaths\n{BODY}",
        "date,county,ward,cases,deaths\n2021-03-01,Kisumu,A,7,1\n2021-03-01,Kisumu,B,5,0\n"
        "2021-03-01,Siaya,C,3,0\n2021-03-01,,Total,15,1\n2021-03-02,Siaya,C,0,0",
        "County,Indicator,2021W9,2021W10\nKisumu,Cases,7,5\nKisumu,Deaths,1,0\n"
        "Siaya,Cases,3,0\nSiaya,Deaths,0,0",
        "Date,Kisumu cases,Kisumu deaths,Siaya cases,Siaya deaths\n2021-03-01,12,1,3,0",
        "Date,Kisumu,,Siaya,\n,Cases,Deaths,Cases,Deaths\n2021-03-01,12,1,3,0",
        "County,2021W9,,2021W10,\n,Cases,Deaths,Cases,Deaths\nKisumu,7,1,5,0\nSiaya,3,0,0,0",
        "Org unit,Cases W9 2021,Deaths W9 2021,Cases W10 2021,Deaths W10 2021\n"
        "Kisumu,7,1,5,0\nSiaya,3,0,0,0",
    ],
    ids=lambda text: text[:50],
)
def test_shapes_with_cases_and_deaths(text):
    reading = read_rows(text)
    assert totals_of(reading) == BOTH
    assert reading.file_warnings == ()


@pytest.mark.parametrize(
    "text",
    [
        "Date,Kisumu,Siaya,Total\n2021-03-01,7,3,10\n2021-03-02,5,0,5\nTotal,12,3,15",
        "County,1 Mar 2021,2 Mar 2021,Total\nKisumu,7,5,12\nSiaya,3,,3\nKenya,10,5,15",
        "Row Labels,Jan 2021,Feb 2021,Mar 2021,Grand Total\nKisumu,7,5,0,12\nSiaya,3,0,0,3",
        "County,Dec-20,Jan-21\nKisumu,7,5\nSiaya,3,0",
        "County,2021W1,2021W2\n,number,number\nKisumu,7,5\nSiaya,3,0",
        ",2021W1,2021W2,2021W3\nKisumu,7,5,0\nSiaya,3,0,0",
        "Date,County,Value\n2021-03-01,Kisumu,12\n2021-03-01,Siaya,3",
    ],
)
def test_counts_without_a_heading_are_taken_for_cases_and_asked_about(text):
    reading = read_rows(text)
    assert totals_of(reading) == CASES
    [question] = reading.questions
    assert read_rows(text, roles={question.column: "deaths"}).columns == ["deaths"]
    assert read_rows(f"Deaths by county\n{text}").columns == ["deaths"]


def test_a_cross_table_on_each_sheet():
    def sheet(title, kisumu, siaya):
        return title, [["County", "2021W1", "2021W2"], ["Kisumu", *kisumu], ["Siaya", *siaya]]

    sheets = sheet("Cases", (7, 5), (3, 0)), sheet("Deaths", (1, 0), (0, 0))
    reading = read_counts(xlsx_bytes(*sheets, sheet("Recovered", (2, 2), (1, 1))), "book.xlsx")
    assert totals_of(reading) == BOTH
    assert any("'Recovered' was left out" in warning for warning in reading.warnings)


def test_a_cross_table_whose_title_says_cumulative():
    reading = read_rows("Cumulative cases\nCounty,2021W1,2021W2,2021W3\nLamu,100,120,150")
    assert [count for *_, count in periods_of(reading)] == [20, 30]


def test_a_rota_beside_the_counts_is_not_counted():
    counts = [row.split(",") for row in f"date,county,cases,deaths\n{BODY}".splitlines()]
    rota = [["Name", "Date", "County"], ["A. Clerk", "2021-03-05", "Kisumu"]]
    assert totals_of(read_counts(xlsx_bytes(counts, rota), "book.xlsx")) == BOTH


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("County,2021W1,2021W2\nKisumu,7,5\nSiaya,3,x", "row 3, column '2021W2'"),
        ("data,period,county,value\nCases,2021W1,Lamu,3\nDeaths,2021W1,Lamu,-1", "row 3, column"),
        (
            "data,period,county,value\nCases,2021W1,Lamu,3\nCases,2021W1,Lamu,4",
            "repeated from row 2",
        ),
    ],
)
def test_a_fault_in_a_reshaped_table_is_named_where_it_stands(text, place):
    assert place in str(refusal_of(text))


def test_units_that_change_the_meaning_are_heeded():
    reading = read_rows(f"Date,County,Cases,Deaths\n,,per 100 000,number\n{BODY}")
    assert reading.columns == ["deaths"]
    text = "Date,County,Cases\n,,cumulative\n2021-03-01,Lamu,70\n2021-03-02,Lamu,74"
    assert periods_of(read_rows(text)) == [("2021-03-02", "2021-03-02", 4)]


def split(heading, *days):
    rows = [
        [f"2021-03-0{day}", "Kisumu", *label.split("|"), count]
        for day, parts in enumerate(days, start=1)
        for label, count in parts.items()
    ]
    return [["date", "county", *heading.split("|"), "cases"], *rows]


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Sex", {"M": 7, "F": 5}),
        ("Sex", {"Male": 7, "Female": 5, "Total": 12}),
        ("Sex", {"Both sexes": 12, "Male": 7, "Female": 5}),
        ("Sex", {"Male": 7, "Female": 5, "": 12}),
        ("Sex", {"Male": 7, "Female": 4, "": 1}),
        ("Sex", {"Male": 7, "Female": 5, "M+F": 12}),
        ("Sex", {"Male": 6, "Female": 6}),
        ("Age group", {"0-19": 2, "20-59": 7, "60+": 3, "All ages": 12}),
        ("Sub-county", {"Seme": 7, "Nyando": 5, "Kisumu County": 12}),
        ("Sub-county", {"Seme": 12, "Nyando": 0, "Kisumu County": 12}),
        ("Sex|Age", {"M|<5": 1, "M|5+": 6, "M|All": 7, "F|<5": 2, "F|5+": 3, "F|All": 5}),
        ("Sex|Age", {"M|All": 7, "F|All": 5, "All|<5": 3, "All|5+": 9}),
        ("Sex|Age", {"M|": 7, "F|": 5, "|<5": 3, "|5+": 9}),
        ("Disaggregation", {"Male": 7, "Female": 5, "0-19": 3, "20+": 9}),
    ],
)
def test_parts_are_added_and_nobody_counts_twice(heading, parts):
    reading = read_rows(split(heading, parts, parts, parts))
    assert [count for *_, count in periods_of(reading)] == [12] * 3
    assert reading.warnings == ()


def test_a_total_that_differs_from_its_parts_is_used_and_queried():
    reading = read_rows(split("Sex", {"M": 7, "F": 5, "Total": 14}, {"M": 1, "F": 2}))
    assert [count for *_, count in periods_of(reading)] == [14, 3]
    assert "do not add up" in reading.warnings[0]


def test_what_cannot_safely_be_added():
    assert "overlap" in str(refusal_of(split("Age", {"<5": 1, "0-14": 3, "15+": 4})))
    assert "is repeated" in str(refusal_of(split("Sex", {"M": 1}) + split("Sex", {"M": 2})[1:]))
    rows = split("Source", *[{"Lab": 7, "Ministry": 5}] * 2)
    [question] = refusal_of(rows).questions
    assert (
        totals_of(read_rows(rows, roles={question.column: "part"}))["Kisumu"]["pcr_positive"] == 24
    )


def test_one_sub_county_alone_is_queried():
    assert "only a part" in read_rows(split("Sub county", {"Seme": 3}, {"Seme": 1})).warnings[0]
