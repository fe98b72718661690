"""A request's body or query as a checked model."""

import json
from functools import cache
from typing import Any

from flask import request
from pydantic import BaseModel

from kenyadash.errors import InputError
from kenyadash.validation import Model, parse


def read_body(model: type[Model]) -> Model:
    """The body is read as JSON whatever its Content-Type, so that a bare `curl -d` works."""
    return parse(model, _load_json(request.get_data()), "the body")


def read_query(model: type[Model]) -> Model:
    values = {}
    for name, texts in request.args.lists():
        types = _field_types(model).get(name, {"string"})
        if "array" in types:
            values[name] = texts
        elif len(texts) > 1:
            raise InputError(f"{name[:60]} was given {len(texts)} times. Give it once.")
        else:
            values[name] = texts[0] if "string" in types else _typed(texts[0])
    return parse(model, values, "the query")


def _load_json(content: bytes) -> Any:
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        fault = f"{error.msg} at line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError:
        fault = "it is not UTF-8 text"
    except (RecursionError, ValueError):
        fault = "it is nested too deeply or holds too long a number"
    fault = fault if content.strip() else "it is empty"
    raise InputError(f"The body must be a JSON object, such as {{}}: {fault}.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal names, which would drop an entry silently."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InputError(f"{name[:60]} was given twice in one object. Give it once.")
        fields[name] = value
    return fields


@cache
def _field_types(model: type[BaseModel]) -> dict[str, set[str]]:
    return {
        name: {option.get("type", "string") for option in schema.get("anyOf", [schema])}
        for name, schema in model.model_json_schema()["properties"].items()
    }


def _typed(text: str) -> Any:
    """A query has only text. What is no number or truth value is left for the model to refuse."""
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)
