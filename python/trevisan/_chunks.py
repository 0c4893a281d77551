"""Turns the source of a stream into pieces that can be sent."""

from __future__ import annotations

import copy
import io
import os
import time
from collections.abc import Generator, Iterable, Iterator
from typing import Any

import numpy as np

from ._arrays import as_array, is_frame, pick_columns, typed
from ._errors import InputError

#: A longer chunk is cut into pieces of this many bytes.
_MOST_BYTES = 2**20
#: A file that has no data for now is asked again after this long.
_RETRY_SECONDS = 0.01

#: How a message describes some bytes, and the bytes. They are empty if the source has none for now.
Pieces = Generator[tuple[dict[str, str], memoryview], None, None]


def _read_some(file: Any) -> Any:
    """What a file has, without waiting for a slow device to fill a piece. None is nothing yet."""
    if hasattr(file, "in_waiting"):
        # A serial port never ends. It gives no bytes when its timeout has passed.
        return file.read(max(1, file.in_waiting)) or None
    try:
        if not hasattr(file, "read1"):
            return file.read(_MOST_BYTES)
        # A non-blocking read1 is empty both at the end and while there is no data. Only read tells.
        return file.read1(_MOST_BYTES) or file.read(1)
    except io.UnsupportedOperation:
        return file.read(_MOST_BYTES)
    except BlockingIOError:
        return None


def _chunks_of_file(file: Any) -> Iterator[Any]:
    while (chunk := _read_some(file)) is None or len(chunk):
        if chunk is None:
            time.sleep(_RETRY_SECONDS)
        yield b"" if chunk is None else chunk


def _copy_of(chunk: Any) -> Any:
    if isinstance(chunk, memoryview):
        return bytes(chunk) if chunk.format == "B" else np.array(chunk)
    return copy.deepcopy(chunk)


def chunks_of(source: Any) -> Iterator[Any]:
    """The chunks of a binary file or of an iterable. Bytes or an array are one chunk.

    What is in memory already is copied now, because the caller may wipe it once it has its stream.
    """
    if isinstance(source, (bytes, bytearray, memoryview, np.ndarray)) or hasattr(
        source, "to_numpy"
    ):
        return iter([_copy_of(source)])
    if isinstance(source, (list, tuple)):
        return iter([_copy_of(chunk) for chunk in source])
    is_iterable = isinstance(source, Iterable) and not isinstance(source, str)
    # A file can be iterated too, but by lines. A driver's own read may take any arguments.
    if hasattr(source, "read") and (hasattr(source, "readline") or not is_iterable):
        return _chunks_of_file(source)
    if is_iterable:
        chunks: Iterator[Any] = iter(source)
        return chunks
    raise InputError("chunks must be an iterable, a binary file, or a pathlib.Path.")


def _described(chunk: Any, column: Any) -> tuple[dict[str, str], bytes]:
    """A copy of a chunk's bytes. A driver may refill its buffer while they wait to be sent."""
    if isinstance(chunk, (bytes, bytearray)) or (
        isinstance(chunk, memoryview) and chunk.format == "B"
    ):
        return {}, bytes(chunk)
    if isinstance(chunk, str):
        raise InputError("a chunk is a string. Give bytes, and open a file with the mode 'rb'.")
    if np.isscalar(chunk) or isinstance(chunk, os.PathLike):
        raise InputError("each chunk must be an array or bytes. Put single samples into arrays.")
    if is_frame(chunk) and column is not None:
        chunk = pick_columns("a chunk", chunk, column)[0]
    array = as_array("a chunk", chunk)
    if sum(size > 1 for size in array.shape) > 1:
        raise InputError("a chunk has several columns. Give one, or chunk.ravel() for all.")
    kind, payload = typed(array)
    return {"type": kind}, bytes(payload)


def pieces_of(chunks: Iterator[Any], column: Any) -> Pieces:
    """The pieces of some chunks. `column` is the one to take from each DataFrame."""
    for chunk in chunks:
        kind, payload = _described(chunk, column)
        for at in range(0, len(payload) or 1, _MOST_BYTES):
            yield kind, memoryview(payload)[at : at + _MOST_BYTES]
