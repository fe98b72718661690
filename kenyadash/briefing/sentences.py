"""Every generated sentence. Pages, slides, workbooks and the command line all take them from here.

They are plain text, never markup.
"""

from kenyadash.briefing.assumptions import assumptions
from kenyadash.briefing.cautions import (
    baseline_assumptions,
    comparison_notes,
    limits,
    place_cautions,
)
from kenyadash.briefing.findings import Finding, findings, map_findings
from kenyadash.briefing.situation import key_messages, place_headline, trend

__all__ = [
    "Finding",
    "assumptions",
    "baseline_assumptions",
    "comparison_notes",
    "findings",
    "key_messages",
    "limits",
    "map_findings",
    "place_cautions",
    "place_headline",
    "trend",
]
