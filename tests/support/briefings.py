"""Scenarios whose effects are known on the made-up draws, and ways to look inside decks."""

import io
from dataclasses import replace
from datetime import date
from functools import cache

from pptx import Presentation

from kenyadash.bundle.posterior import CountyFit, RivalMode
from kenyadash.cache import memory_cache
from kenyadash.data.boundaries.choice import load_boundaries
from kenyadash.exports.order import Sources
from kenyadash.models.catalogue import find_model
from kenyadash.scenarios.comparison import compare
from kenyadash.scenarios.service import Service
from tests.support.comparisons import comparison_of
from tests.support.made_up import made_up_bundle
from tests.support.shipped import shipped_bundle

# Each would be a formula, a link or markup to some program, if it were not kept as text.
AWKWARD_NAMES = ("=1+1", "http://localhost/x", '<r>&amp; "a";=2</r>', "{=SUM(1)}")


@cache
def made_up_sources():
    """Data end on 18 April 2021, and Garissa is weak."""
    bundle = made_up_bundle()
    fit = CountyFit(origin="fitted", data_end=date(2021, 4, 18))
    rival = RivalMode(log_posterior_gap=1, attack_rate=0.5)
    fits = dict.fromkeys(bundle.fits, fit)
    fits["Garissa"] = fit.model_copy(update={"rival_modes": (rival,)})
    return Sources(Service(replace(bundle, fits=fits), memory_cache()), load_boundaries(None))


@cache
def pandemic_sources():
    """The shipped fit of the pandemic model, cut to a few draws so that it is quick."""
    bundle = shipped_bundle(find_model("pandemic"))
    draws = {name: own._make(x[..., :16].copy() for x in own) for name, own in bundle.draws.items()}
    return Sources(Service(replace(bundle, draws=draws), memory_cache()), load_boundaries(None))


def movement(percent, start, end=None, **entry):
    return {"mobility": [{"start": start, "end": end, "change_percent": percent, **entry}]}


LOCKDOWN = movement(-20, "2021-03-01", "2021-04-30")


def compared(*scenarios, place="Kisumu", **options):
    return compare(made_up_sources().service, comparison_of(*scenarios, place=place), **options)


def earlier_wave():
    """The third wave is the highest until the first scenario removes it.

    The second scenario is only there to start the period in 2020.
    """
    bundle = made_up_bundle()
    draws = bundle.draws["Kisumu"]
    faster = draws._replace(variant_factor=1.5 * draws.variant_factor)
    service = Service(replace(bundle, draws={**bundle.draws, "Kisumu": faster}))
    scenarios = movement(-60, "2021-02-01"), movement(1, "2020-03-01")
    return compare(service, comparison_of(*scenarios, place="Kisumu"))


def cut_short():
    """A lockdown stops a wave on its way up. The second scenario starts the period sooner."""
    lockdown = movement(-40, "2020-06-01") | {"end": "2020-10-31"}
    return compared(lockdown, movement(1, "2020-03-01") | {"end": "2020-10-31"})


def open_deck(content):
    return Presentation(io.BytesIO(content))


def words_on(slide):
    return "\n".join(node.text or "" for node in slide.element.xpath(".//a:t"))


def charts_in(deck):
    return [shape.chart for slide in deck.slides for shape in slide.shapes if shape.has_chart]


def slide_titled(deck, words):
    return next(slide for slide in deck.slides if words in slide.shapes.title.text)
