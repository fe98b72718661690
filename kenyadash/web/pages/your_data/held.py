"""An upload's counts, packed for the visitor's browser to hold. The server keeps nothing.

Each county is packed apart, so that choosing one sends back a few kilobytes and not the file.
"""

import base64
import zlib
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from kenyadash.core.counties import COUNTY_NAMES, find_county
from kenyadash.core.dates import FIRST_DATE, LAST_DATE, day_of
from kenyadash.core.errors import InputError
from kenyadash.data.counts.contents import Reading
from kenyadash.data.counts.observations import COUNT_COLUMNS, STREAMS, Observations

_SHAPE = (len(COUNT_COLUMNS), day_of(LAST_DATE))
_WORD = np.dtype("<u4")
_LOST = "The uploaded counts could not be read back from this page. Choose the file again."


def pack(reading: Reading) -> dict[str, Any]:
    """Only the days that the model covers, and the counties that have counts on them."""
    counties = {}
    for county in reading.observations.counties:
        counts = np.array(reading.observations.series(county, LAST_DATE))
        if not np.isnan(counts).all():
            # 0 stands for unknown. Bytes of like weight go together, which packs far smaller.
            words = np.nan_to_num(counts + 1).astype(_WORD)
            planes = words.view(np.uint8).reshape(-1, _WORD.itemsize).T
            counties[county] = base64.b64encode(zlib.compress(planes.tobytes())).decode()
    cut_offs = {stream: last.isoformat() for stream, last in reading.cut_offs.items()}
    return {"counties": counties, "cut_offs": cut_offs}


def unpack(held: Any) -> Reading:
    """Checked afresh, since a browser can send anything."""
    try:
        tables = [_county_table(name, text) for name, text in held["counties"].items()]
        table = pd.concat(tables, ignore_index=True)
        cut_offs = {
            stream: date.fromisoformat(last)
            for stream, last in held["cut_offs"].items()
            if stream in STREAMS
        }
    except (AttributeError, KeyError, TypeError, ValueError, zlib.error):
        raise InputError(_LOST) from None
    return Reading(Observations(table), "", (), (), cut_offs, {})


def _county_table(county: str, text: str) -> pd.DataFrame:
    size = _SHAPE[0] * _SHAPE[1] * _WORD.itemsize
    planes = np.frombuffer(zlib.decompressobj().decompress(base64.b64decode(text), size), np.uint8)
    words = planes.reshape(_WORD.itemsize, -1).T.copy().view(_WORD).reshape(_SHAPE)
    # Tests may be the sum of two counts, each of which is within the population.
    if county not in COUNTY_NAMES or words.max() > 2 * find_county(county).population + 1:
        raise ValueError("not a county's counts")
    table = pd.DataFrame(np.where(words > 0, words - 1.0, np.nan).T, columns=list(COUNT_COLUMNS))
    table = table.assign(date=pd.date_range(FIRST_DATE, LAST_DATE), county=county)
    return table.dropna(subset=list(COUNT_COLUMNS), how="all")
