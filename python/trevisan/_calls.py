"""Makes a request of some keywords and arrays, and turns its reply into warnings and exceptions."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping
from typing import Any, Union

import numpy as np

from ._arrays import Data, encode
from ._batch import ask
from ._errors import EntropyError, InputError, TrevisanError, TrevisanWarning
from ._names import camel_case, in_python_terms

#: A plan or a report: as a dict, or as the path of its file.
Plan = Union[Mapping[str, Any], "os.PathLike[str]"]

#: The inputs by their keywords here and their fields in a request, in the order of their bytes.
_INPUTS = {"source": "source", "seed": "seed", "noise": "noise", "key": "extracted"}
_ERRORS = {2: InputError, 3: EntropyError}


def _plain(name: str, value: Any) -> Any:
    """A value as JSON can hold it."""

    def from_numpy(item: Any) -> Any:
        if isinstance(item, (np.generic, np.ndarray)):
            return float(item) if isinstance(item, np.floating) else item.tolist()
        raise TypeError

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
    raise InputError(
        "plan must be a dict from trevisan.plan or trevisan.extract, or a pathlib.Path."
    )


def call(
    command: str, options: dict[str, Any], plan: Plan | None = None, **inputs: Data | None
) -> dict[str, Any]:
    """The reply to a command. A seed that was sent as bits is in it as those bits."""
    given = {name: value for name, value in options.items() if value is not None}
    request = {
        "command": command,
        "options": {camel_case(name): _plain(name, value) for name, value in given.items()},
        **_plan_fields(plan),
    }
    attached = {}
    for name, role in _INPUTS.items():
        if (data := inputs.get(name)) is None:
            continue
        width = given.get("sample_bits") if name in ("source", "noise") else None
        request[role], payload = encode(name, data, width)
        if payload is not None:
            attached[role] = payload
    if command == "extract" and "seed" not in request:
        request["newSeed"] = True

    reply = ask(request, list(attached.values()))
    for message in reply.get("warnings", []):
        warnings.warn(in_python_terms(message), TrevisanWarning, stacklevel=3)
    if error := reply.get("error"):
        raise _ERRORS.get(error["status"], TrevisanError)(in_python_terms(error["message"]))
    return {**attached, **reply}
