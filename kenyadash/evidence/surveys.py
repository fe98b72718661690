"""What each county model gives for the published antibody surveys, and what it had seen of them."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from kenyadash.bundle.posterior import Bundle
from kenyadash.core.counties import Place, find_place
from kenyadash.core.dates import date_of, index_of
from kenyadash.core.intervals import Band, Estimate
from kenyadash.evidence.published import Survey, donor_surveys
from kenyadash.evidence.scores import Scored
from kenyadash.models.catalogue import MODELS
from kenyadash.models.county_model import CountyModel
from kenyadash.models.series import CommunitySurvey
from kenyadash.models.serology.survey import Span
from kenyadash.scenarios.baseline import last_date, place_band
from kenyadash.scenarios.service import Service

COMMUNITY_SURVEYS = tuple(
    sorted(
        {survey for model in MODELS.values() for survey in model.surveys},
        key=lambda survey: (survey.middle_day, survey.place),
    )
)

# unseen:    the fit had nothing of the survey, and has other data up to its date.
# projected: nor has it any data so late.
# left out:  the figure is from another fit, made without the survey's study.
# fitted:    the fit had the survey, or blood samples of the same place and days.
# unknown:   the draws were imported, with no record of their data.
Basis = Literal["unseen", "projected", "left out", "fitted", "unknown"]


class Result(NamedTuple):
    """A survey's published share with antibodies. `when` is its middle date."""

    place: str
    when: date
    study: str
    share: float
    lower: float | None
    upper: float | None


class Prediction(NamedTuple):
    result: Result
    estimate: Estimate
    basis: Basis

    @property
    def error(self) -> float:
        return self.estimate.mean - self.result.share


def mean_error(predictions: Iterable[Prediction]) -> float:
    """How far off they are on average, in either direction."""
    return float(np.mean([abs(each.error) for each in predictions]))


def antibody_measure(model: CountyModel) -> str:
    """The model's nearest measure to what a perfect test of everyone would find."""
    return "antibodies" if "antibodies" in model.outputs else "seroprevalence"


def antibodies_in(service: Service, place: Place) -> Band:
    return place_band(service, place, antibody_measure(service.model))


def averaged(band: Band, span: Span | Survey) -> Estimate:
    """A rising curve's mean over the days of a survey."""
    days = slice(index_of(span.start), index_of(span.end) + 1)
    return Estimate(*(float(np.mean(statistic[days])) for statistic in band))


def had_blood_samples(bundle: Bundle, place: Place, span: Span | Survey) -> bool:
    """Whether the fit had any from the place in the months of the span."""
    check = bundle.fit_check
    names = [county.name for county in place.counties]
    rows = check[(check["stream"] == "sero_positive") & check["place"].isin(names)]
    first, last = pd.Timestamp(span.start).to_period("M"), pd.Timestamp(span.end).to_period("M")
    starts, ends = (pd.to_datetime(rows[edge]).dt.to_period("M") for edge in ("start", "end"))
    return bool(((starts <= last) & (ends >= first)).any())


def against_community(service: Service, scored: Scored | None) -> list[Prediction]:
    """At each survey's middle date, as in the fit and its scores, if the model reaches it."""
    model, table = service.model, scored.scores.tables.get("surveys") if scored else None
    places = {survey.county: find_place(survey.county) for survey in COMMUNITY_SURVEYS}
    last = min(date_of(COMMUNITY_SURVEYS[-1].middle_day), model.last_date)
    measure = antibody_measure(model)
    curves = service.curves(service.baseline(last), places.values(), [measure])
    predictions = []
    for survey in COMMUNITY_SURVEYS:
        place, when = places[survey.county], date_of(survey.middle_day)
        if when > last:
            break
        result = Result(survey.place, when, survey.study, survey.share, survey.lower, survey.upper)
        if table is not None and (without := _left_out(table, survey)):
            predictions.append(Prediction(result, without, "left out"))
        else:
            basis = _basis(service.bundle, place, when, is_in_its_data=survey in model.surveys)
            estimate = curves.band(place, measure).at(index_of(when))
            predictions.append(Prediction(result, estimate, basis))
    return predictions


def against_donors(service: Service) -> list[Prediction]:
    """Averaged over each survey's days, as on the antibody charts."""
    predictions = []
    for survey in (each for each in donor_surveys() if each.end <= last_date(service.bundle)):
        place, citation = find_place(survey.place), survey.study.citation
        result = Result(
            place.name, survey.middle, citation, survey.value, survey.lower, survey.upper
        )
        had_samples = had_blood_samples(service.bundle, place, survey)
        basis = _basis(service.bundle, place, survey.middle, had_samples)
        estimate = averaged(antibodies_in(service, place), survey)
        predictions.append(Prediction(result, estimate, basis))
    return predictions


def on_basis(predictions: Sequence[Prediction], *bases: Basis) -> list[Prediction]:
    return [each for each in predictions if each.basis in bases]


def _left_out(table: pd.DataFrame, survey: CommunitySurvey) -> Estimate | None:
    same = (table["study"] == survey.study) & (table["place"] == survey.place)
    rows = table[same & (table["date"].astype(str) == date_of(survey.middle_day).isoformat())]
    if rows.empty:
        return None
    return Estimate(*map(float, rows.iloc[0][["mean", "mean", "lower", "upper"]]))


def _basis(bundle: Bundle, place: Place, when: date, is_in_its_data: bool) -> Basis:
    data_end = bundle.data_end(place)
    if data_end is None:
        return "unknown"
    return "projected" if when > data_end else "fitted" if is_in_its_data else "unseen"
