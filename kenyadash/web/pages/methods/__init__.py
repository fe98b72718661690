"""The Data and methods page: the one place for symbols and diagnostics."""

from functools import lru_cache
from typing import Any

from dash import html

from kenyadash.core.counties import KENYA
from kenyadash.evidence.scores import can_be_scored
from kenyadash.text.cautions import limits, projection_note, rival_courses
from kenyadash.web.components import page_header, section
from kenyadash.web.context import Context
from kenyadash.web.page import Page, href
from kenyadash.web.pages.methods.comparison import published_comparison
from kenyadash.web.pages.methods.equations import equations
from kenyadash.web.pages.methods.quality import fit_quality
from kenyadash.web.pages.methods.robustness import against_nuts, modes, sensitivity
from kenyadash.web.pages.methods.sources import data_sources, provenance, real_dates
from kenyadash.web.scores import scores_of


def _limits(context: Context, has_modes: bool) -> list[Any]:
    bundle = context.service.bundle
    said = rival_courses(bundle) if has_modes else []
    if context.service is not context.services.newest:
        # The choice of model, above the page, carries this warning.
        said.append(projection_note(bundle, KENYA))
    items = [html.Li(limit) for limit in limits(bundle, KENYA) if limit not in said]
    evidence = html.A("Evidence page", href=href(context, "/evidence"))
    items.append(html.Li(["The ", evidence, " shows how far the model is from antibody surveys."]))
    return [html.Ul(items, className="prose")]


@lru_cache(maxsize=4)
def _layout(context: Context) -> list[Any]:
    bundle, model, account = context.service.bundle, context.model, context.model.account
    scored, is_scored, rivals = scores_of(context), can_be_scored(model), modes(bundle)
    every_part = {
        "published": (
            "Beside the published results",
            published_comparison(context, account.paper) if account.paper else [],
        ),
        "limits": ("Limits", _limits(context, has_modes=bool(rivals))),
        "data": ("Data", data_sources(context)),
        "dates": ("Dates", real_dates(bundle)),
        "model": ("The model", equations(bundle)),
        "modes": ("Rival accounts", rivals),
        "sensitivity": (
            "If the assumptions change",
            sensitivity(model, scored) if is_scored else [],
        ),
        "sampler": ("Checking the draws", against_nuts(model, scored) if is_scored else []),
        "quality": ("Fit quality by county", fit_quality(context)),
        "credit": ("Studies and credit", provenance(context)),
    }
    parts = {name: part for name, part in every_part.items() if part[1]}
    label: dict[str, Any] = {"aria-label": "On this page"}
    links = [html.A(title, href=f"#methods-{name}") for name, (title, _) in parts.items()]
    return [
        page_header(
            "Data and methods",
            "Most infections were never tested, so they cannot be counted. " + account.introduction,
        ),
        html.Nav(links, className="contents no-print", **label),
        *(
            section(title, *content, id=f"methods-{name}")
            for name, (title, content) in parts.items()
        ),
    ]


def _warm_up(context: Context) -> None:
    _layout(context)


PAGE = Page(
    "/methods",
    "Data and methods",
    70,
    lambda context, query: _layout(context),
    warm_up=_warm_up,
    shows_one_model=True,
    is_same_for_all=True,
)
