import base64
import json
import re
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kenyadash.core.errors import InputError
from kenyadash.scenarios.links import (
    MOST_LINK_CHARACTERS,
    is_link,
    read_link,
    read_query,
    write_link,
)
from kenyadash.scenarios.presets import PRESETS
from tests.support.comparisons import comparison_of, largest_comparison, largest_pandemic_comparison

LOCKDOWN = comparison_of(PRESETS["spring-lockdown"].scenario, place="Nairobi")


def link_holding(content):
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    return "v1." + base64.urlsafe_b64encode(zlib.compress(text)).decode()


def with_schools(**fields):
    return {"scenarios": [{"schools": [{"start": "2021-01-05", "open": False, **fields}]}]}


@pytest.mark.slow
@settings(max_examples=6)
@given(st.integers(0, 2**32), st.sampled_from([(20, 27), (1, 47), (45, 46)]))
def test_the_largest_comparisons_come_back_exactly(seed, county_counts):
    comparison = largest_comparison(seed, county_counts)
    link = write_link(comparison)
    assert read_link(link) == comparison
    assert len(link) < MOST_LINK_CHARACTERS / 2
    assert re.fullmatch(r"[A-Za-z0-9._-]+[a-z]", link)


@pytest.mark.slow
def test_so_does_the_largest_on_the_pandemic_model():
    comparison = largest_pandemic_comparison()
    assert read_link(write_link(comparison)) == comparison


@given(st.text(st.characters(exclude_categories=["C"]), max_size=120), st.floats(-90, 50))
def test_any_name_and_number_come_back_exactly(name, change):
    mobility = [{"start": "2021-03-01", "change_percent": change}]
    comparison = comparison_of({"name": name, "mobility": mobility})
    assert read_link("#" + write_link(comparison)) == comparison


@pytest.mark.parametrize("key", PRESETS)
def test_an_everyday_link_is_short_enough_for_a_text_message(key):
    assert len(write_link(comparison_of(PRESETS[key].scenario))) < 160


def test_a_link_cut_anywhere_is_refused_as_incomplete():
    link = write_link(LOCKDOWN).removesuffix(".z")
    for length in range(2, len(link)):
        assert is_link(link[:length])
        with pytest.raises(InputError, match="incomplete or damaged"):
            read_link(link[:length])


def test_a_changed_character_never_opens_as_another_comparison():
    link = write_link(LOCKDOWN)
    for at in range(3, len(link)):
        try:
            opened = read_link(link[:at] + ("A" if link[at] != "A" else "B") + link[at + 1 :])
        except InputError:
            continue
        assert opened == LOCKDOWN


def test_punctuation_from_the_surrounding_sentence_is_ignored():
    assert read_link(write_link(LOCKDOWN) + ").") == LOCKDOWN


def test_counties_are_bits_in_the_order_of_their_codes():
    opened = read_link(link_holding(with_schools(counties="400000000001")))
    assert opened.scenarios[0].schools[0].counties == ("Mombasa", "Nairobi")


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("v3.anything", "has format 3.*upgrade"),
        ("v1." + "A" * MOST_LINK_CHARACTERS, "longer than 40,000"),
        (link_holding(b" " * 20_000_000), "unpacks to more"),
        (link_holding(b"[" * 100_000), "damaged"),
        (link_holding(b"\xff\xfe\x00"), "damaged"),
        (link_holding([]), "must be an object"),
        (link_holding({"scenarios": [{}] * 5}), "1 to 4 scenarios"),
        (link_holding({"scenarios": [{"name": "x" * 121}]}), "at most 120 characters"),
        (link_holding({"scenarios": [{"mobility": 3}]}), r"scenarios\[0\].mobility must be"),
        (link_holding({"scenarios": [{"colour": 3}]}), "colour is not a known field"),
        (link_holding({"place": "Narobi", "scenarios": [{}]}), "Did you mean Nairobi"),
        (link_holding(with_schools(counties="0")), "one or more county names"),
        (link_holding(with_schools(counties="800000000000")), "damaged"),
        (link_holding(with_schools(end="2023-01-01")), "31 December 2022"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_link_says_why(link, message):
    with pytest.raises(InputError, match=message):
        read_link(link)


def test_an_ordinary_anchor_is_not_a_link():
    assert not is_link("#main")
    assert not is_link("")


def test_the_short_form_names_presets_and_counties():
    opened = read_query({"preset": "no-alpha,delta-like", "place": "nairobi,Kiambu"})
    assert opened.names == ("No Alpha", "Delta-like variant")
    assert opened.place == "Kiambu + Nairobi"
    assert read_query({"place": "Nairobi"}) == LOCKDOWN
    with pytest.raises(InputError, match=r"none is called 'omega'. Allowed: schools-stay"):
        read_query({"preset": "omega"})
