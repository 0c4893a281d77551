"""Makes a request of some keywords and arrays, and turns its reply into warnings and exceptions."""

from __future__ import annotations

import json
import math
import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import (
    Data,
    as_array,
    encode_bits,
    encode_source,
    encode_table,
    is_frame,
    pick_columns,
)
from ._batch import ask
from ._errors import EntropyError, InputError, TrevisanError, TrevisanWarning

#: A plan or a report: as a dict, or as the path of its file.
Plan = Mapping[str, Any] | os.PathLike[str]

#: The inputs by their keywords here and their fields in a request, in the order of their bytes.
_INPUTS = {
    "source": "source",
    "seed": "seed",
    "noise": "noise",
    "key": "extracted",
    "seed_column": "seedColumn",
    "seed_row": "seedRow",
    "design_file": "designFile",
}
_SOURCES = ("source", "noise")
#: The keywords that take a pair, and what a request calls its two numbers.
_PAIRS = {"range": ("from", "to"), "shard": ("index", "count")}
_ERRORS = {2: InputError, 3: EntropyError}


def _plain(name: str, value: Any) -> Any:
    """A value as JSON can hold it."""

    def from_numpy(item: Any) -> Any:
        if isinstance(item, (np.generic, np.ndarray)):
            return float(item) if isinstance(item, np.floating) else item.tolist()
        raise TypeError

    if name in ("report", "extractor_module") and isinstance(value, (str, os.PathLike)):
        return os.path.abspath(value)
    if type(value) in (str, int, bool) or (type(value) is float and math.isfinite(value)):
        return value
    if name in _PAIRS and isinstance(value, (tuple, list)) and len(value) == 2:
        value = dict(zip(_PAIRS[name], value, strict=True))
    try:
        return json.loads(json.dumps(value, default=from_numpy, allow_nan=False))
    except (TypeError, ValueError):
        raise InputError(f"{name} has a value that is not a finite number or a word.") from None


def _plan_fields(plan: Plan | None) -> dict[str, Any]:
    if plan is None:
        return {}
    if isinstance(plan, os.PathLike):
        return {"planFile": os.path.abspath(plan)}
    if isinstance(plan, Mapping) and "format" in plan:
        return {"plan": _plain("plan", dict(plan))}
    raise InputError("plan must be a plan or a report, as a dict or as a pathlib.Path.")


def _with_columns_picked(inputs: dict[str, Any], options: dict[str, Any]) -> None:
    sources = [name for name in _SOURCES if name in inputs]
    if "column" not in options or not sources or not all(is_frame(inputs[n]) for n in sources):
        return
    column = options.pop("column")
    for name in sources:
        inputs[name], places = pick_columns(name, inputs[name], column)
        if places:
            options["column"] = places


def request_of(
    command: str, keywords: Mapping[str, Any], plan: Plan | None, inputs: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, memoryview]]:
    """A request, and the bytes that follow it by their fields."""
    options = {name: _plain(name, value) for name, value in keywords.items() if value is not None}
    given = {name: data for name, data in inputs.items() if data is not None}
    _with_columns_picked(given, options)
    request = {"command": command, "spelling": "python", "options": options, **_plan_fields(plan)}
    attached = {}
    for name, field in _INPUTS.items():
        if name not in given:
            continue
        if name in _SOURCES:
            request[field], payload = encode_source(name, given[name], options, plan is not None)
        elif name == "design_file" and isinstance(given[name], str):
            request[field], payload = {"path": os.path.abspath(given[name])}, None
        elif name == "design_file" and not isinstance(given[name], (os.PathLike, bytes, bytearray)):
            request[field], payload = encode_table(as_array(name, given[name]))
        else:
            request[field], payload = encode_bits(name, given[name])
        if payload is not None:
            attached[field] = payload
    if command in ("extract", "stream") and not given.keys() & {"seed", "seed_column", "seed_row"}:
        request["newSeed"] = True
    return request, attached


def warn_of(reply: Mapping[str, Any], stacklevel: int) -> None:
    """Pass on a reply's warnings."""
    for message in reply.get("warnings", []):
        warnings.warn(message, TrevisanWarning, stacklevel=stacklevel + 1)


def error_of(reply: Mapping[str, Any]) -> TrevisanError:
    """The exception for a reply that has an error."""
    return _ERRORS.get(reply["error"]["status"], TrevisanError)(reply["error"]["message"])


def call(
    command: str, keywords: Mapping[str, Any], plan: Plan | None = None, **inputs: Data | str | None
) -> dict[str, Any]:
    """The reply to a command. A seed that was sent as bits is in it as those bits."""
    request, attached = request_of(command, keywords, plan, inputs)
    reply = ask(request, list(attached.values()))
    warn_of(reply, 3)
    if "error" in reply:
        raise error_of(reply)
    return {**attached, **reply}


def page_of(estimate: Mapping[str, Any]) -> str:
    """The page that shows an estimate."""
    reply = ask({"command": "page", "spelling": "python", "estimate": estimate}, [])
    if "error" in reply:
        raise error_of(reply)
    return str(reply["page"])
