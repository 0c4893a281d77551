"""Turns what the caller holds into bytes, and bytes into arrays."""

from __future__ import annotations

import io
import os
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

#: Bits or samples: an array or a list, packed bytes, or the path of a file.
Data = Union[ArrayLike, bytes, bytearray, "os.PathLike[str]"]
Bits = NDArray[np.uint8]


def _array(name: str, data: Any) -> NDArray[Any]:
    if isinstance(data, str):
        raise InputError(f"{name} is a string. For a file, give pathlib.Path(...) instead.")
    if np.ma.is_masked(data):
        raise InputError(f"{name} has masked values. Give only the values that count.")
    try:
        array = np.asarray(data)
    except ValueError:
        raise InputError(f"the rows of {name} have different lengths. Join them first.") from None
    if array.dtype.kind not in "buif" or array.ndim == 0:
        raise InputError(f"{name} must be an array of numbers, bytes, or a pathlib.Path.")
    return array


def _are_bits(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "b" or array.size == 0:
        return True
    if array.dtype.kind == "f":
        return bool(((array == 0) | (array == 1)).all())
    return bool(array.max() <= 1 and (array.dtype.kind == "u" or array.min() >= 0))


def encode(
    name: str, data: Data, sample_bits: object = None
) -> tuple[dict[str, Any], memoryview | None]:
    """How a request describes some data, and the bytes that follow it."""
    if isinstance(data, os.PathLike):
        return {"path": os.path.abspath(data)}, None
    if isinstance(data, (bytes, bytearray)):
        return {"bytes": len(data), "bits": 8 * len(data)}, memoryview(data)
    array = _array(name, data)
    if sample_bits is not None:
        # The program reads this as it reads any .npy file, and checks the range of each sample.
        file = io.BytesIO()
        np.save(file, np.ascontiguousarray(array))
        return {"bytes": file.tell()}, memoryview(file.getvalue())
    if not _are_bits(array):
        advice = (
            "Say how many bits each sample has with sample_bits. For packed bits, give bytes."
            if name in ("source", "noise")
            else "Give one bit in each element, or give packed bits as bytes."
        )
        raise InputError(f"{name} holds other values than 0 and 1. {advice}")
    packed = np.packbits(array if array.dtype.kind != "f" else array != 0, axis=None)
    return {"bytes": packed.size, "bits": array.size, "areSingleBits": True}, packed.data


def unpack(packed: bytes | memoryview, count: int) -> Bits:
    """The first bits of some bytes, one in each element."""
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=count)
