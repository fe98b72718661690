"""Printing to a console or pipe whose encoding lacks some characters, as cp1252 does."""

import codecs
import io
import sys
import unicodedata

# A minus sign that became "?" would change a number.
_STAND_INS = {"−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "→": "->", "×": "x", "±": "+/-"}
_STAND_INS |= dict.fromkeys("‘’", "'") | dict.fromkeys("“”", '"')
_HANDLER = "kenyadash-stand-ins"


def print_in_any_encoding() -> None:
    codecs.register_error(_HANDLER, _replace)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(character: str) -> str:
    """A look-alike, the letter without its accent, or else its escape."""
    plain = " " if character.isspace() else unicodedata.normalize("NFD", character)[0]
    if plain.isascii() and (plain.isalpha() or plain == " "):
        return plain
    return _STAND_INS.get(character) or character.encode("ascii", "backslashreplace").decode()
