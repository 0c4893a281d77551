"""The output of a running generator, as a binary file."""

from __future__ import annotations

import atexit
import contextlib
import io
import math
import os
import threading
import weakref
from collections.abc import Iterator
from typing import Any

from ._arrays import Bits, unpack
from ._batch import ENDED, Program
from ._calls import error_of, warn_of
from ._chunks import pieces_of
from ._errors import TrevisanError
from ._feeder import Feeder

#: How long closing waits for the program to write its report, and for the source to return.
_REPORT_SECONDS, _SOURCE_SECONDS = 5.0, 0.5


class Stream(io.BufferedIOBase):
    """The result of `stream`: a binary file that can be read once. Use it in a ``with`` block.

    ``read(n)`` gives exactly n bytes, until the stream ends. If it ends with a failure, you first
    get the good bytes that are left, and the next read raises. If you close it instead, that
    raises. Iterating gives the pieces as they come.

    Attributes
    ----------
    plan : dict
        The plan of one block.
    seed : ndarray of uint8
        The bits of the seed, one in each element.
    report : dict
        The report as it stands. It is kept up to date as you read, and when you close.
    """

    plan: dict[str, Any]
    seed: Bits
    report: dict[str, Any]

    def __init__(
        self,
        request: dict[str, Any],
        attached: list[memoryview],
        chunks: Iterator[Any] | None,
        column: Any = None,
    ) -> None:
        self.report = {}
        self._held = bytearray()
        self._failure: BaseException | None = None
        #: Set once a read has been cut short by a failure that has not been raised yet.
        self._owes_failure = False
        self._is_closing = False
        self._owner = os.getpid()
        self._reading = threading.RLock()
        self._is_running = False
        self._program = Program()
        self._feeder = Feeder(self._program)
        self._is_running = True
        _open_streams.add(self)
        with self._stopping_on_interrupt():
            self._feeder.send(request, *attached)
            if chunks is not None:
                self._pieces = pieces_of(chunks, column)
                self._feeder.start(self._pieces)
            reply = self._receive()
        if self._failure:
            raise self._failure
        self.plan = reply["plan"]
        self.seed = unpack(reply["seed"], self.plan["seedBits"])

    @contextlib.contextmanager
    def _stopping_on_interrupt(self) -> Iterator[None]:
        """After Ctrl-C a reply may be half read, so the stream cannot go on."""
        try:
            yield
        except BaseException:
            self._failure = TrevisanError("the stream was interrupted. Open a new one.")
            self._stop()
            raise

    def _stop(self) -> None:
        if self._is_running:
            self._is_running = False
            self._feeder.stop()
            self._program.dismiss(_REPORT_SECONDS)
            self._feeder.end(_SOURCE_SECONDS)
        if self.report.get("outcome") == "running":
            self.report.update(outcome="interrupted", reason="its program was stopped")

    def _receive(self) -> dict[str, Any]:
        """The next reply that has a plan, a piece of the output or the end."""
        while True:
            try:
                reply = self._program.receive()
            except (EOFError, OSError, ValueError):
                reply = {"error": {"status": 1, "message": ENDED}}
            self.report.update(reply.get("report", {}))
            if "error" in reply:
                is_the_sources = reply["error"]["status"] == 1 and self._feeder.failure
                self._failure = self._feeder.failure if is_the_sources else error_of(reply)
            if "error" in reply or "end" in reply:
                self._stop()
            warn_of(reply, 4)
            if "taken" not in reply:
                return reply
            self._feeder.note_taken(reply["taken"])

    def _fetch(self) -> bytes:
        """The next piece. It is empty only if the stream has ended well."""
        if self._is_running:
            with self._stopping_on_interrupt():
                self._feeder.send({"say": "next"})
                piece: bytes | None = self._receive().get("output")
            if piece is not None:
                return piece or self._fetch()
        if self._is_closing:
            raise ValueError("the stream was closed while it was being read.")
        if self._failure:
            self._owes_failure = False
            raise self._failure
        return b""

    def _take(self, size: int) -> bytes:
        taken = bytes(memoryview(self._held)[:size])
        del self._held[:size]
        return taken

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("the stream is closed.")
        if os.getpid() != self._owner:
            raise TrevisanError("a forked process would get the same bytes. Open a new stream.")

    def readable(self) -> bool:
        """A stream can be read, and nothing else."""
        return True

    def read(self, size: int | None = -1, /) -> bytes:
        """Exactly `size` bytes, or by default all. They are fewer only at the end of the stream."""
        self._check_open()
        with self._reading:
            wanted = math.inf if size is None or size < 0 else size
            try:
                while len(self._held) < wanted and (piece := self._fetch()):
                    self._held += piece
            except Exception as error:
                # Nobody reads again after asking for all, so that must not seem to have worked.
                if error is not self._failure or not self._held or wanted == math.inf:
                    raise
                self._owes_failure = True
            return self._take(int(min(wanted, len(self._held))))

    def read1(self, size: int = -1, /) -> bytes:
        """Up to `size` bytes, as soon as there are any."""
        self._check_open()
        with self._reading:
            if not self._held and size < 0:
                return self._fetch()
            if not self._held and size > 0:
                self._held += self._fetch()
            return self._take(len(self._held) if size < 0 else size)

    def __next__(self) -> bytes:
        if piece := self.read1():
            return piece
        raise StopIteration

    def close(self) -> None:
        """Stop the program, once it has written its report. Output that was not read is lost."""
        if self._is_running and os.getpid() != self._owner:
            self._is_running = False
            self._program.disown()
        was_running, self._is_closing = self._is_running, True
        if was_running:
            with self._stopping_on_interrupt():
                self._feeder.stop()
                self._feeder.send({"say": "close"})
                # If another thread is reading, that one gets the last reply.
                if self._reading.acquire(timeout=_REPORT_SECONDS):
                    try:
                        while self._is_running:
                            self._receive()
                    finally:
                        self._reading.release()
        self._stop()
        self._held.clear()
        super().close()
        # Only now can it show that the last report could not be written.
        is_unwritten = was_running and self.report.get("outcome") not in ("refused", "failed")
        owes_failure, self._owes_failure = self._owes_failure, False
        if self._failure and (owes_failure or is_unwritten):
            raise self._failure


_open_streams: weakref.WeakSet[Stream] = weakref.WeakSet()


@atexit.register
def _close_all() -> None:
    """Let each program write a true report, while Python can still listen to it."""
    for stream in list(_open_streams):
        with contextlib.suppress(Exception):
            stream.close()
