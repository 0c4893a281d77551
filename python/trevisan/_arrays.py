"""Turns what the caller holds into bytes, and bytes into arrays."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, TrevisanWarning

#: Bits or samples: an array, a list or a DataFrame, packed bytes, or the path of a file.
Data = ArrayLike | bytes | bytearray | os.PathLike[str]
Bits = NDArray[np.uint8]
#: How a request describes some data, and the bytes that follow it.
Encoded = tuple[dict[str, Any], memoryview | None]

#: The keywords that make sense only for a file. With one of them, an array is sent as an .npy file.
_OF_FILES = frozenset(
    ("column", "input_format", "packed", "skip_bytes", "record_bytes", "sample_bytes", "byte_order")
)


def _has_masked(data: Any) -> bool:
    """Whether any value is masked, even in a list of rows, whose masks numpy would drop."""
    if not isinstance(data, (list, tuple)):
        return bool(np.ma.is_masked(data))
    holders = (list, tuple, np.ma.MaskedArray)
    has_rows = any(issubclass(kind, holders) for kind in set(map(type, data)))
    return has_rows and any(map(_has_masked, data))


def as_array(name: str, data: Any) -> NDArray[Any]:
    """Some numbers as an array."""
    if isinstance(data, str):
        raise InputError(f"{name} is a string. For a file, give pathlib.Path(...) instead.")
    if _has_masked(data):
        raise InputError(f"{name} has masked values. Give only the values that count.")
    try:
        array = np.asarray(data)
    except ValueError:
        raise InputError(f"the rows of {name} have different lengths. Join them first.") from None
    if array.dtype.kind not in "buif" or array.ndim == 0:
        raise InputError(f"{name} must be an array of numbers, bytes, or a pathlib.Path.")
    return array


def is_frame(data: Any) -> bool:
    """Whether some data is a table whose columns have titles, such as a DataFrame."""
    return hasattr(data, "columns") and hasattr(data, "to_numpy")


def pick_columns(name: str, frame: Any, column: Any) -> tuple[NDArray[Any], list[int] | None]:
    """The columns of a DataFrame that `column` names, and the `column` that then reads them."""
    titles = list(frame.columns)

    def title_of(each: Any) -> Any:
        is_place = isinstance(each, int) and 0 < each <= len(titles)
        named = [title for title in titles if str(title) == str(each)]
        meant = [titles[each - 1]] if is_place else named
        if len(meant) != 1 or titles.count(meant[0]) != 1:
            known = ", ".join(map(str, titles[:12]))
            raise InputError(
                f"{name} has no single column {each}. Give one of these titles: {known}"
            )
        if named and named != meant:
            warnings.warn(
                f"columns are counted from 1, so column={each} is the one with the title "
                f'{meant[0]}. For the one with the title {each}, give column="{each}".',
                TrevisanWarning,
                stacklevel=2,
            )
        return meant[0]

    wanted = [title_of(each) for each in (column if isinstance(column, list) else [column])]
    kept = list(dict.fromkeys(wanted))
    arrays = [as_array(f"column {title} of {name}", frame[title].to_numpy()) for title in kept]
    if len(wanted) == 1:
        return arrays[0], None
    return np.column_stack(arrays), [kept.index(title) + 1 for title in wanted]


def _are_bits(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "b" or array.size == 0:
        return True
    if array.dtype.kind == "f":
        return bool(((array == 0) | (array == 1)).all())
    return bool(array.max() <= 1 and (array.dtype.kind == "u" or array.min() >= 0))


def typed(array: NDArray[Any]) -> tuple[str, memoryview]:
    """The name of an array's type, and its elements with the lowest byte of each first."""
    kind, size = array.dtype.kind.replace("b", "u"), array.dtype.itemsize
    name = f"{kind}{min(8, max(4, size)) if kind == 'f' else size}"
    return name, np.ascontiguousarray(array, f"<{name}").reshape(-1).view(np.uint8).data


def encode_bits(name: str, data: Data) -> Encoded:
    """A file, packed bytes, or an array with one bit in each element."""
    if isinstance(data, os.PathLike):
        return {"path": os.path.abspath(data)}, None
    if isinstance(data, (bytes, bytearray)):
        return {"bytes": len(data), "bits": 8 * len(data)}, memoryview(data)
    array = as_array(name, data)
    # Packing comes first, because it brings the array into the cache sooner than the test would.
    packed = np.packbits(array if array.dtype.kind != "f" else array != 0, axis=None)
    if not _are_bits(array):
        advice = (
            "Say how many bits each sample has with sample_bits. For packed bits, give bytes."
            if name in ("source", "noise")
            else "Give one bit in each element, or give packed bits as bytes."
        )
        raise InputError(f"{name} holds other values than 0 and 1. {advice}")
    return {"bytes": packed.size, "bits": array.size, "areSingleBits": True}, packed.data


def encode_source(name: str, data: Data, options: Mapping[str, Any], has_plan: bool) -> Encoded:
    """The same, or an array of samples. A plan may say how wide those are."""
    if isinstance(data, (os.PathLike, bytes, bytearray)):
        return encode_bits(name, data)
    array = as_array(name, data)
    if not options.keys() & {"sample_bits", "every"} and (not has_plan or _are_bits(array)):
        return encode_bits(name, array)
    if array.ndim == 1 and not _OF_FILES & options.keys():
        kind, payload = typed(array)
        return {"bytes": len(payload), "type": kind}, payload
    return encode_table(array)


def encode_table(array: NDArray[Any]) -> Encoded:
    """An array as an .npy file."""
    file = io.BytesIO()
    np.save(file, np.ascontiguousarray(array))
    return {"bytes": file.tell()}, file.getbuffer()


def unpack(packed: bytes | memoryview, count: int) -> Bits:
    """The first bits of some bytes, one in each element."""
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=count)
