import pytest

from kenyadash.core.errors import InputError
from kenyadash.data.decoding import decode_text, encoding_warnings, quoted, read_file, read_json


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_json_in_any_encoding(encoding):
    content = '{"name": "Murang’a [NaN]",\r\n"x": [1, 2.5]}'.encode(encoding)
    assert read_json(content, "s.json") == {"name": "Murang’a [NaN]", "x": [1, 2.5]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\r  "a": 1,\r}', "line 3, column 1: remove the comma"),
        ("{“a”: 1}", "line 1, column 2: use straight double quotes"),
        ('{"a": [1', "ends too soon"),
        ('{"a":\n NaN}', "line 2, column 2: write a number in place of NaN"),
        ('{"a": -Infinity}', "in place of -Infinity"),
        ('{"a": 1e999}', "too large"),
        ("9" * 5000, "too large"),
        ('{"a": {"b": 1, "b": 2}}', "field 'b' twice"),
        ("[" * 100_000, "nested more than 20 deep"),
        (" ", "is empty"),
    ],
    ids=lambda value: value[:20],
)
def test_faulty_json(text, message):
    with pytest.raises(InputError, match=message):
        read_json(text.encode(), "s.json")


def test_files_pasted_together_from_two_encodings():
    assert (
        decode_text("Murang’a ".encode() + "Murang’a".encode("cp1252"), "x") == "Murang’a Murang’a"
    )


def test_half_a_character_is_refused():
    with pytest.raises(InputError, match="damaged"):
        decode_text("date".encode("utf-16")[:-1], "counts.csv")


def test_quoted_text_is_short_and_inert():
    assert quoted("a\x1b[2J\nb" + "c" * 99, 8) == "'a [2J bc…'"


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*absent"):
        read_file(tmp_path / "absent")


@pytest.mark.parametrize(
    ("text", "encoding", "shown"),
    [
        ("Café", "cp850", "‚"),
        ("Школы", "cp1251", "Ø"),
        ("关闭学校", "gbk", "¹"),
        ("Café", "cp1252", "é"),
    ],
)
def test_a_guess_at_the_encoding_is_a_warning(text, encoding, shown):
    [warning] = encoding_warnings(f'{{\r\n"name": "{text}"}}'.encode(encoding), "s.json")
    assert f"'{shown}' in line 2" in warning
    assert encoding_warnings(text.encode(), "s.json") == []
