"""The range of the share infected over rounds of EM."""

from dataclasses import replace

import pytest

from kenyadash.bundle.first_wave import MODEL, load_first_wave
from kenyadash.bundle.store import read_fit, write_fit
from kenyadash.cache import NoCache
from kenyadash.core.counties import KENYA, find_county, find_place
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.evidence.first_wave import FirstWaveService


@pytest.fixture(scope="module")
def service():
    return FirstWaveService(load_first_wave(PRECOMPUTED_DIR), NoCache())


def with_rounds(service, **by_county):
    """These counties get the given records, and stored draws with a share infected of 0.3."""
    counties = dict(service.study.counties)
    for name, shares in by_county.items():
        fit = counties[name].fit
        changes = {
            "attack_rate_by_round": shares,
            "fitted": fit.fitted.model_copy(update={"attack_rate": 0.3}),
        }
        counties[name] = replace(counties[name], fit=fit.model_copy(update=changes))
    return replace(service, study=replace(service.study, counties=counties))


def test_every_shipped_county_has_four_rounds(service):
    assert service.over_rounds(KENYA).rounds == 4


def test_counties_are_added_round_by_round(service):
    changed = with_rounds(service, Kisumu=(0.2, 0.4), Lamu=(0.4, 0.2))
    kisumu, lamu = (find_county(name).population for name in ("Kisumu", "Lamu"))
    first = (0.2 * kisumu + 0.4 * lamu) / (kisumu + lamu)
    found = changed.over_rounds(find_place("Kisumu + Lamu"))
    assert found == pytest.approx((2, first, 0.6 - first))


def test_the_range_holds_the_figure_that_the_page_leads_with(service):
    changed = with_rounds(service, Lamu=(0.31, 0.32, 0.33))
    assert changed.over_rounds(find_place("Lamu")) == pytest.approx((3, 0.3, 0.33))


@pytest.mark.slow
def test_an_older_bundle_opens_and_gives_no_range_where_it_has_no_record(tmp_path):
    stored = read_fit(PRECOMPUTED_DIR, MODEL)
    del stored.settings["extra_rounds"], stored.settings["counties"]["Lamu"]["attack_rate_by_round"]
    write_fit(tmp_path, MODEL, stored)
    older = FirstWaveService(load_first_wave(tmp_path), NoCache())
    assert older.over_rounds(find_place("Lamu")) is None
    assert older.over_rounds(KENYA) is None
    assert older.over_rounds(find_place("Mombasa")).rounds == 4
