import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kenyadash.core.errors import InputError
from kenyadash.scenarios.links import read_query
from kenyadash.web.pages.scenarios.actions import apply_action
from kenyadash.web.pages.scenarios.draft import check, draft_of, parse_draft
from tests.support.callbacks import CALLBACK
from tests.support.comparisons import (
    as_the_page_writes,
    largest_comparison,
    largest_pandemic_comparison,
)

ENTRY = "scenarios.0.mobility.0"


def lockdown(**typed):
    draft = draft_of(read_query({"place": "Lamu"}))
    draft.current.mobility[0] = draft.current.mobility[0].model_copy(update=typed)
    return draft


@pytest.mark.slow
@pytest.mark.parametrize("largest", [largest_comparison, largest_pandemic_comparison])
@settings(max_examples=4)
@given(st.integers(0, 2**32))
def test_the_form_holds_any_comparison_exactly(largest, seed):
    comparison = largest(seed, (1, 47))
    read = check(parse_draft(draft_of(comparison).model_dump())).comparison
    assert read == as_the_page_writes(comparison)


@given(st.floats(-90, 50))
def test_any_number_survives_the_form(change):
    first = check(lockdown(change_percent=repr(change))).comparison
    assert first.scenarios[0].mobility[0].change_percent == change
    assert check(draft_of(first)).comparison == first


@pytest.mark.slow
def test_the_largest_draft_fits_in_a_request():
    draft = draft_of(largest_pandemic_comparison(county_counts=(46, 46)))
    assert len(json.dumps(draft.model_dump())) < 200_000


@pytest.mark.parametrize("text", ["2 Mar 2021", "02/03/2021", "2021-03-02", "March 2nd, 2021"])
def test_dates_are_read_with_the_day_first(text):
    assert check(lockdown(start=text)).comparison.scenarios[0].mobility[0].start == date(2021, 3, 2)


@pytest.mark.parametrize("text", ["-12.5", "−12.5", " -12.5 % ", "-12,5"])
def test_numbers_are_read_as_people_type_them(text):
    [scenario] = check(lockdown(change_percent=text)).comparison.scenarios
    assert scenario.mobility[0].change_percent == -12.5


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("change_percent", "", "Write a number from −90 to 50."),
        ("change_percent", "nan", "Write a number from −90 to 50."),
        ("change_percent", "50.1", "Write a number from −90 to 50."),
        ("start", "", "day first"),
        ("start", "03/25/2021", "day first"),
        ("start", "31 Feb 2021", "day first"),
        ("start", "20 Feb 2020", "from 21 February 2020 to 31 December 2022"),
        ("end", "28 Feb 2021", "on or after the first, 1 March 2021"),
    ],
)
def test_a_wrong_value_is_pinned_on_its_field(field, text, message):
    checked = check(lockdown(**{field: text}))
    assert checked.comparison is None
    assert list(checked.problems) == [f"{ENTRY}.{field}"]
    assert message in checked.problems[f"{ENTRY}.{field}"].message


def test_variants_that_are_too_strong_together_are_explained():
    draft = lockdown()
    for _ in range(2):
        apply_action(draft, "add variants")
        draft.current.variants[-1].transmissibility_percent = "200"
    [(where, message)] = check(draft).problems.values()
    assert where == "“Spring 2021 lockdown”, Variant 2, Spreads faster by"
    assert "by 9 from 1 June 2021, and the most allowed is 5" in message


def test_hints_say_what_a_value_does():
    hints = check(lockdown(start="1 Jan 2022", end="", relative_to="pre-pandemic")).hints
    assert "no effect" in hints[f"{ENTRY}.start"]
    assert "80% of its level" in hints[f"{ENTRY}.change_percent"]
    assert "64% of the transmission." in hints[f"{ENTRY}.change_percent"]
    hints = check(lockdown(group="higher")).hints
    assert "−36% transmission within the higher group" in hints[f"{ENTRY}.change_percent"]


def test_a_preset_offers_undo_only_when_it_replaces_the_visitors_own_work():
    assert not apply_action(lockdown(), "preset no-alpha").discards
    assert apply_action(lockdown(change_percent="-30"), "preset no-alpha").discards


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("new", "At most 4 scenarios"),
        ("duplicate", "At most 4 scenarios"),
        ("add mobility", "at most 50 mobility changes"),
        ("add variants", "at most 5 variants"),
        ("select 4", "not one of: 0, 1, 2, 3"),
        ("remove variants.5", "not one of"),
        ("add name", "not one of"),
        ("set vaccination.0", "not one of"),
        ("set real_variants.delta.2", "not one of"),
    ],
)
def test_buttons_cannot_pass_the_limits(action, message):
    with pytest.raises(InputError, match=message):
        apply_action(draft_of(largest_comparison()), action)


def on_the_pandemic_model(preset):
    return draft_of(read_query({"preset": preset, "place": "Lamu"}))


def test_a_variant_is_taken_away_and_put_back_with_a_button():
    draft = on_the_pandemic_model("no-delta")
    checked = check(apply_action(draft, "set real_variants.omicron.0").draft)
    assert checked.comparison.scenarios[0].real_variants.omicron.takes_it_away
    assert (
        "never arrives" in checked.hints["scenarios.0.real_variants.omicron.immune_escape_percent"]
    )
    for name in ("delta", "omicron"):
        apply_action(draft, f"set real_variants.{name}.1")
    assert not list(check(draft).comparison.scenarios[0].levers_used())


def test_the_variant_of_2023_is_run_to_its_own_end():
    draft = apply_action(on_the_pandemic_model("no-delta"), "preset severe-variant-2023").draft
    assert check(draft).comparison.until == date(2023, 12, 31)
    assert on_the_pandemic_model("severe-variant-2023").end == "31 Dec 2023"


@pytest.mark.parametrize(
    ("preset", "field"),
    [
        ("no-vaccination", "vaccination"),
        ("no-delta", "real_variants"),
        ("severe-variant-2023", "variants.0.severity_percent"),
    ],
)
def test_the_other_model_marks_what_it_cannot_take_and_loses_nothing(preset, field):
    draft = on_the_pandemic_model(preset)
    before = check(draft).comparison
    problems = check(apply_action(draft, "model three-waves").draft).problems
    assert "cannot take it" in problems[f"scenarios.0.{field}"].message
    assert check(apply_action(draft, "model pandemic").draft).comparison == before


def test_wrong_vaccination_is_pinned_on_its_fields():
    draft = apply_action(on_the_pandemic_model("no-delta"), "add vaccination.campaigns").draft
    draft.current.vaccination.shift_days = "1.5"
    draft.current.vaccination.campaigns[0].end = ""
    shift, end = check(draft).problems.values()
    assert shift.message == "Write a whole number from −365 to 365."
    assert end.where == "“No Delta”, Vaccination, Vaccine campaign 1, Last day"


def call(client, store, data):
    [callback] = [
        callback
        for callback in client.get("/_dash-dependencies").json
        if callback["inputs"] == [{"id": store, "property": "data"}]
    ]
    outputs = [
        dict(zip(("id", "property"), output.split("."), strict=True))
        for output in callback["output"].strip(".").split("...")
    ]
    body = {
        "output": callback["output"],
        "outputs": outputs if len(outputs) > 1 else outputs[0],
        "inputs": [{"id": store, "property": "data", "value": data}],
        "changedPropIds": [f"{store}.data"],
    }
    return client.post(CALLBACK, json=body)


@pytest.mark.parametrize(
    ("store", "data", "message"),
    [
        ("request", None, "must be an object"),
        (
            "request",
            {"draft": {"model": "three-waves", "end": "", "scenarios": [{}] * 5}},
            "at most 4",
        ),
        ("request", {"draft": lockdown().model_dump() | {"place": [48]}}, "place"),
        ("request", {"draft": lockdown().model_dump(), "view": "cases"}, "not one of"),
        ("action", {"draft": lockdown().model_dump(), "action": "fly"}, "not one of"),
        ("export", {"draft": lockdown(start="").model_dump(), "kind": "csv"}, "First day"),
        ("to-map", {"link": "v1.AAAA"}, "damaged"),
        ("to-sweep", {"link": "v9.AAAA"}, "format 9"),
    ],
)
def test_callbacks_refuse_what_the_form_would_never_send(client, store, data, message):
    answer = call(client, f"scenario-{store}", data)
    assert answer.status_code == 200
    assert message in json.dumps(answer.json["sideUpdate"])


def test_another_model_keeps_the_entries_and_flags_the_dates_that_it_cannot_take():
    draft = apply_action(lockdown(), "model pandemic").draft
    assert check(draft).comparison.until == date(2022, 12, 31)
    assert apply_action(draft, "add variants").draft.current.variants[0].start == "1 Aug 2022"
    draft.current.variants[0].start = "1 Mar 2023"
    assert check(draft).comparison.model.name == "pandemic"
    checked = check(apply_action(draft, "model three-waves").draft)
    assert (draft.end, draft.current.mobility[0].change_percent) == ("31 Dec 2021", "-20")
    [(path, (_, message))] = checked.problems.items()
    assert path == "scenarios.0.variants.0.start"
    assert message == "Choose a date up to 31 December 2022, where this model ends."


def test_an_end_that_the_visitor_chose_survives_a_change_of_model():
    draft = lockdown()
    draft.end = "30 June 2021"
    assert apply_action(draft, "model pandemic").draft.end == "30 June 2021"
