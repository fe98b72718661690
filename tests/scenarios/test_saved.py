import pytest

from kenyadash.core.errors import InputError
from kenyadash.scenarios.saved import read_comparison, write_comparison
from tests.support.comparisons import comparison_of, largest_comparison, largest_pandemic_comparison

NAMED = comparison_of({"name": "Murang’a – café"}, place="Murang'a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_again_by_another_editor_reads_the_same(encoding):
    text = write_comparison(NAMED).decode().replace("\n", "\r\n")
    assert read_comparison(text.encode(encoding), "mine.json") == NAMED


@pytest.mark.slow
@pytest.mark.parametrize("largest", [largest_comparison, largest_pandemic_comparison])
def test_the_largest_comparison_reads_back_even_as_utf16(largest):
    comparison = largest(county_counts=(46, 46))
    content = write_comparison(comparison).decode().replace("\n", "\r\n").encode("utf-16")
    assert read_comparison(content, "mine.json") == comparison


def test_a_plain_scenario_is_a_comparison_of_one_for_kenya():
    assert read_comparison(b'{"name": "Mine"}', "mine.json") == comparison_of({"name": "Mine"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"name": "Mine",\n}', "line 2|line 1"),
        (b'{"version": 3, "scenarios": [{}]}', "needs a newer kenyadash"),
        (b'{"scenarios": []}', "1 to 4 scenarios"),
        (b'{"mobilty": []}', "Did you mean mobility"),
        (b"[]", "must be an object"),
        (b" " * 2_000_001, "too large"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_named_with_its_fault(content, message):
    with pytest.raises(InputError, match=message) as error:
        read_comparison(content, "mine.json")
    assert "mine.json" in str(error.value)
