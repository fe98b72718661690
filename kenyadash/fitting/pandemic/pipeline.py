"""`kenyadash fit --model pandemic` for all 47 counties: from their data to a written bundle."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from threadpoolctl import threadpool_limits

from kenyadash.bundle.fit_check import share_inside
from kenyadash.bundle.hospitals import RATIOS_NOTE
from kenyadash.bundle.posterior import MODES_DIFFER, Bundle, write_bundle
from kenyadash.core.counties import COUNTIES, place_of
from kenyadash.core.dates import long_date
from kenyadash.core.errors import InputError
from kenyadash.core.wording import place_words
from kenyadash.data.studies.pandemic import read_pandemic
from kenyadash.fitting.pandemic.assemble import assemble
from kenyadash.fitting.pandemic.hospitals import with_bed_ratios
from kenyadash.fitting.pandemic.inference import Effort, Work, infer
from kenyadash.fitting.pandemic.prepare import (
    COUNTY_COUNTS_START,
    last_days_left_out,
    prepare,
    sums_left_out,
)
from kenyadash.fitting.request import FitRequest
from kenyadash.fitting.runner import Results, run_tasks, task_rng
from kenyadash.models.pandemic.model import MODEL

_STAGES = {
    "pandemic-start": "Searching the county data from random starts.",
    "pandemic-mode": "Climbing from the best of them, on all the data.",
    "pandemic-draws": "Drawing around the modes.",
}


def fit(request: FitRequest, effort: Effort = Effort()) -> Bundle:  # noqa: B008
    say = request.console.print
    tables = read_pandemic(request.data, request.choices)
    for line in (*tables.notes, *tables.warnings):
        say(line)
    observations = prepare(tables, COUNTIES, request.until)
    left_out = last_days_left_out(tables, observations.until), sums_left_out(tables, observations)
    for line in chain(*left_out):
        say(line)
    place, until = place_words(place_of(observations.counties)), long_date(observations.until)
    if not any(map(len, (*observations.positives, *observations.deaths))):
        raise InputError(
            f"The data hold no positive tests or deaths for {place} from "
            f"{long_date(COUNTY_COUNTS_START)} to {until}, so there is nothing to fit."
        )
    say(f"Fitting {place} to {until}.")

    def run(work: Work, arguments: Mapping[str, Any], label: str) -> Results:
        say(_STAGES[label])
        return run_tasks(work, arguments, request, label)

    rng = task_rng(request.seed, MODEL.name, "assembly")
    # As in the workers: the number of cores must not change the order of sums.
    with threadpool_limits(1):
        inference = infer(observations, rng, effort=effort, run=run)
        bundle = assemble(inference, tables, observations, rng)
        rng = task_rng(request.seed, MODEL.name, "hospitals")
        bundle = with_bed_ratios(bundle, tables.hospitals, observations.until, rng)
    settings = {**bundle.settings, "seed": request.seed, "effort": effort._asdict()}
    bundle = replace(bundle, command=request.command, inputs=tables.checksums, settings=settings)
    write_bundle(request.out, bundle)

    names = [county.name for county in observations.counties]
    inside = share_inside(bundle.fit_check[bundle.fit_check["place"].isin(names)])
    say(f"{inside:.0%} of the fitted counties' monthly totals lie inside their 95% interval.")
    say(settings[MODES_DIFFER] or "The search found no rival to the best mode.")
    say(settings[RATIOS_NOTE] or "Patients per reported death were fitted to the hospital counts.")
    for name in names:
        for warning in bundle.fits[name].warnings:
            say(f"{name}: {warning}")
    return bundle
