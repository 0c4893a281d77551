"""Sends the chunks of a stream to the program, from a thread of its own."""

from __future__ import annotations

import contextlib
import os
import threading
import time
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ._arrays import as_array, is_frame, pick_columns, typed
from ._batch import Program
from ._errors import InputError

#: A longer chunk is cut into pieces of this many bytes, and a shorter one counts as the least.
_MOST_BYTES, _LEAST_BYTES = 2**20, 2**10
#: The source is not asked for more while the program has this many bytes that it has not taken.
_AHEAD_BYTES = 2**22


def _pieces_of_file(file: Any) -> Iterator[Any]:
    # Unlike read, read1 does not wait for a slow device to fill the whole piece.
    read = getattr(file, "read1", file.read)
    while (piece := read(_MOST_BYTES)) is None or piece:
        if piece is None:
            time.sleep(0.01)
        else:
            yield piece


def chunks_of(source: Any) -> Iterator[Any]:
    """The chunks of a binary file or of an iterable. Bytes or an array are one chunk."""
    if isinstance(source, (bytes, bytearray, np.ndarray)) or hasattr(source, "to_numpy"):
        return iter([source])
    if hasattr(source, "read"):
        return _pieces_of_file(source)
    if isinstance(source, Iterable) and not isinstance(source, str):
        return iter(source)
    raise InputError("chunks must be an iterable, a binary file, or a pathlib.Path.")


def _described(chunk: Any, column: Any) -> tuple[dict[str, str], memoryview]:
    if isinstance(chunk, (bytes, bytearray)) or (
        isinstance(chunk, memoryview) and chunk.format == "B"
    ):
        return {}, memoryview(bytes(chunk))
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
    return {"type": kind}, payload


class Feeder:
    """The only writer to the program. Waiting for a slow device here holds back no output."""

    def __init__(self, program: Program) -> None:
        #: What the source raised, if anything.
        self.failure: BaseException | None = None
        self._program = program
        self._writing = threading.Lock()
        self._changed = threading.Condition()
        self._sent = self._taken = 0
        self._is_stopped = False
        self._thread: threading.Thread | None = None

    def start(self, chunks: Iterator[Any], column: Any) -> None:
        """Begin to send some chunks. `column` is the one to take from each DataFrame."""
        self._thread = threading.Thread(
            target=self._feed, args=(chunks, column), name="trevisan stream", daemon=True
        )
        self._thread.start()

    def send(self, message: dict[str, Any], *attached: memoryview) -> None:
        """Write a message. If the program has ended, its reader will find out."""
        with self._writing, contextlib.suppress(OSError, ValueError):
            self._program.send(message, list(attached))

    def note_taken(self, count: int) -> None:
        """Hear how many bytes the program has taken in all."""
        with self._changed:
            self._taken = count
            self._changed.notify()

    def _has_room(self) -> bool:
        with self._changed:
            self._changed.wait_for(
                lambda: self._is_stopped or self._sent - self._taken < _AHEAD_BYTES
            )
            return not self._is_stopped

    def _feed(self, chunks: Iterator[Any], column: Any) -> None:
        try:
            for chunk in chunks:
                kind, payload = _described(chunk, column)
                for at in range(0, len(payload), _MOST_BYTES):
                    if not self._has_room():
                        return
                    piece = payload[at : at + _MOST_BYTES]
                    self.send({"chunk": {"bytes": len(piece), **kind}}, piece)
                    self._sent += max(_LEAST_BYTES, len(piece))
                if not self._has_room():
                    return
            self.send({"say": "end"})
        except BaseException as failure:
            self.failure = failure
            self.send({"say": "failed"})

    def stop(self) -> None:
        """Ask the source for nothing more."""
        with self._changed:
            self._is_stopped = True
            self._changed.notify()

    def end(self, seconds: float) -> None:
        """Close the pipes of a program that has ended, and give the source some time to return."""
        with self._writing:
            self._program.end()
        if self._thread and self._thread is not threading.current_thread():
            self._thread.join(seconds)
