import pytest

from kenyadash.core.errors import InputError
from kenyadash.data.studies.pandemic import read_pandemic

COUNTS = "date,county,pcr_positive,pcr_tests,deaths\n2020-07-13,Nairobi,5,50,1\n"
SAMPLES = "date,county,age,sero_positive,sero_tests\n"


def folder_with(path, **tables):
    for name, text in {"counties": COUNTS, **tables}.items():
        (path / f"{name}.csv").write_text(text)
    return path


@pytest.mark.slow
def test_the_real_tables_have_the_published_totals(shared):
    tables = read_pandemic(shared / "data")
    assert list(tables.counts.table[["pcr_positive", "deaths"]].sum()) == [210_989, 5_290]
    assert list(tables.serology[["sero_positive", "sero_tests"]].sum()) == [7_637, 21_928]
    assert list(tables.national[["cases", "deaths"]].sum()) == [342_499, 5_688]
    assert list(tables.hospitals[["in_hospital", "in_icu"]].count()) == [173, 211]
    assert len(tables.checksums) == 4


def test_other_tables_may_be_missing_or_have_no_rows(tmp_path):
    tables = read_pandemic(folder_with(tmp_path, hospitals="date,in_hospital,in_icu\n"))
    assert tables.counts.counties == ["Nairobi"]
    assert tables.serology.empty
    assert tables.national.empty
    assert tables.hospitals.empty


def test_samples_in_a_file_of_counts_are_taken_as_adults(tmp_path):
    path = tmp_path / "returns.csv"
    path.write_text("date,county,sero_positive,sero_tests\n2020-07-13,Kilifi,2,9\n")
    assert read_pandemic(path).serology.iloc[0, 1:].tolist() == ["Kilifi", True, 2, 9, 1]


def test_ages_are_split_at_twenty(tmp_path):
    rows = "".join(f"2020-07-13,Kilifi,{age},1,2\n" for age in ("0-19", "19", "20–49", "80+"))
    tables = read_pandemic(folder_with(tmp_path, serology=SAMPLES + rows))
    assert tables.serology["adult"].tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("serology", SAMPLES + "2020-07-13,Kilifi,15-64,1,2\n", "row 2.*one side of 20"),
        ("serology", SAMPLES + "2020-07-13,Kilifi,0-19,3,2\n", "3 positive is more than 2"),
        ("serology", SAMPLES + "2020-07-13,Kilifi,0-19,,2\n", "only of use together"),
        ("serology", SAMPLES + "2020-07-13,Kilifi,0-19,1,2\n" * 2, "row 3.*as row 2"),
        ("national", "date,cases,deaths\n2021-06-01,4,0\n2021-06-01,5,0\n", "same date as row 2"),
        ("national", "date,cases,deaths\n2021-06-01,-4,0\n", "national.csv, row 2.*negative"),
        ("national", "date,cases\n2021-06-01,4\n", "no column for deaths"),
    ],
)
def test_a_fault_is_named_with_its_row(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read_pandemic(folder_with(tmp_path, **{name: text}))


def test_the_three_waves_counts_do_not_stand_in(tmp_path):
    (tmp_path / "three-waves").mkdir()
    folder_with(tmp_path / "three-waves")
    with pytest.raises(InputError, match="kenyadash data fetch"):
        read_pandemic(tmp_path)
