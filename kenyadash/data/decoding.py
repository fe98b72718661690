"""Bytes as text and as JSON, in whichever encoding they were saved."""

import codecs
import json
import math
import re
from collections import Counter
from pathlib import Path
from typing import Any

from kenyadash.core.errors import InputError
from kenyadash.data.limits import MOST_BYTES, check_size

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
# A lone curly quote, dash or hard space is the same in every Windows code page. Letters are not.
_GUESSED = re.compile(
    "[\udc80-\udc90\udc95\udc98-\udc9f\udca1-\udcff]|[\udc80-\udcff](?=[\udc80-\udcff])"
)
_MOST_NESTING = 20
_JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]|NaN|-?Infinity', re.DOTALL)


def read_file(path: Path) -> bytes:
    """A user's file, unless it is over the size limit."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    check_size(len(content), path.name)
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte that goes with each plain letter.
    head = content[:2000]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"


def decode_text(content: bytes, name: str) -> str:
    """Read UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252."""
    damaged = InputError(
        f"{name} is not text in UTF-8, UTF-16 or Windows-1252, or it is damaged. "
        "Save it again as UTF-8."
    )
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise damaged from None
        # Byte by byte, since files that were pasted together may be partly in each.
        text = content.decode(encoding, "surrogateescape").translate(_WINDOWS_1252)
    # Old Windows programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise damaged
    return text


def encoding_warnings(content: bytes, name: str) -> list[str]:
    """A warning if `decode_text` has to guess. It quotes one character, as text may be personal."""
    if content.isascii() or _encoding(content) != "utf-8":
        return []
    text = content.decode("utf-8", "surrogateescape")
    if not (guess := _GUESSED.search(text)):
        return []
    line = len(re.findall(r"\r\n?|\n", text[: guess.start()])) + 1
    return [
        f"{name} is not in UTF-8 and its encoding cannot be told, so some text may be garbled. It "
        f"was read as Windows-1252, which gives {quoted(guess[0].translate(_WINDOWS_1252))} in "
        f"line {line}. If that is wrong, save the file again as UTF-8."
    ]


def quoted(text: str, most: int = 40) -> str:
    """A user's text for a message: short, on one line, and with nothing that a terminal obeys."""
    shown = "".join(mark if mark.isprintable() else " " for mark in text[:most])
    return f"'{shown}…'" if len(text) > most else f"'{shown}'"


def read_json(content: bytes, name: str) -> Any:
    """Strict JSON: a repeated key, NaN or deep nesting is refused, not passed on."""
    check_size(len(content), name)
    text = re.sub(r"\r\n?", "\n", decode_text(content, name))
    if not text.strip():
        raise InputError(f"{name} is empty. It must hold JSON.")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{name} gives the field {quoted(key)} twice. Keep one of them.")
        return fields

    def finite(digits: str) -> str:
        if not math.isfinite(float(digits)):
            raise InputError(f"{name} has a number that is too large: {quoted(digits)}.")
        return digits

    try:
        _check_tokens(text)
        return json.loads(
            text,
            object_pairs_hook=without_repeats,
            parse_float=lambda digits: float(finite(digits)),
            parse_int=lambda digits: int(finite(digits)),
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is not valid JSON at line {error.lineno}, column {error.colno}: "
            f"{_json_cause(error)}."
        ) from None


def _check_tokens(text: str) -> None:
    depth = 0
    for match in _JSON_TOKEN.finditer(text):
        token = match[0]
        depth += (token in "[{") - (token in "]}")
        if depth > _MOST_NESTING:
            cause = f"Lists and objects are nested more than {_MOST_NESTING} deep"
            raise json.JSONDecodeError(cause, text, match.start())
        if token[0] in "N-I":
            raise json.JSONDecodeError(f"Write a number in place of {token}", text, match.start())


def _json_cause(error: json.JSONDecodeError) -> str:
    before, here = error.doc[: error.pos].rstrip()[-1:], error.doc[error.pos : error.pos + 1]
    if not here:
        return "the text ends too soon. Check that the file is whole and every bracket is closed"
    if here in "“”‘’'":
        return 'use straight double quotes (")'
    if before == "," and here in "]}":
        return "remove the comma before this closing bracket"
    if here in "/#":
        return "comments are not allowed"
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return cause[0].lower() + cause[1:]
