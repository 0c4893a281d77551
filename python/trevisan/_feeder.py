"""Sends the chunks of a stream to the program, from a thread of its own."""

from __future__ import annotations

import contextlib
import threading
import weakref
from typing import Any

from ._batch import Program
from ._chunks import Pieces

#: A shorter piece counts as this many bytes.
_LEAST_BYTES = 2**10
#: The source is not asked for more while the program has this many bytes that it has not taken.
_AHEAD_BYTES = 2**22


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

    def start(self, pieces: Pieces) -> None:
        """Begin to send some pieces, for as long as the caller holds on to them.

        The source may own the stream. If this thread held the source while it waited, Python could
        never collect the two.
        """
        self._thread = threading.Thread(
            target=self._feed, args=(weakref.ref(pieces),), name="trevisan stream", daemon=True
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

    def _send_next(self, pieces: Pieces | None) -> bool:
        """Send a piece, or the end. Tells whether more may follow."""
        if pieces is None:
            return False
        kind, piece = next(pieces, ({}, None))
        if piece is None:
            self.send({"say": "end"})
        elif piece:
            self.send({"chunk": {"bytes": len(piece), **kind}}, piece)
            self._sent += max(_LEAST_BYTES, len(piece))
        return piece is not None

    def _feed(self, pieces: weakref.ref[Pieces]) -> None:
        try:
            while self._has_room() and self._send_next(pieces()):
                pass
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
