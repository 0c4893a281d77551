"""The conversation with one long-running ``trevisan batch``."""

from __future__ import annotations

import atexit
import contextlib
import io
import json
import os
import subprocess
import sys
import threading
from typing import Any, cast

from ._errors import TrevisanError
from ._program import NO_DENO, command_line, environment, find_deno

if sys.platform == "linux":
    import fcntl

#: The fields of a reply whose bytes follow its line, in their order.
_ATTACHED = ("seed", "output", "encoded")

ENDED = (
    "the trevisan program ended without an answer. It may have run out of memory, or Deno may be "
    "older than 2.7. Any reason is on standard error."
)


class Program:
    """A running ``trevisan batch``."""

    def __init__(self) -> None:
        deno = find_deno()
        if not deno:
            raise TrevisanError(NO_DENO)
        # Without a buffer, a forked process has no half-written request to send again. In a session
        # of its own, or on Windows a group, the program does not hear Python's Ctrl+C.
        self._process = subprocess.Popen(
            [*command_line(deno), "batch", "--with-parent"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=environment(),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._requests = cast(io.FileIO, self._process.stdin)
        self._raw_replies = cast(io.FileIO, self._process.stdout)
        self._replies = io.BufferedReader(self._raw_replies)
        self._asked = 0
        if sys.platform == "linux":
            # With a larger pipe, a message is written in one go. The system may refuse that.
            for pipe in (self._requests, self._raw_replies):
                with contextlib.suppress(OSError):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)
        #: Whether it has answered, and has no request that is still open.
        self.is_ready = False

    def send(self, message: dict[str, Any], attached: list[memoryview]) -> None:
        """Write a line, and the bytes that follow it. Raises OSError if the program has ended."""
        for rest in (memoryview(json.dumps(message).encode() + b"\n"), *attached):
            while rest:
                rest = rest[self._requests.write(rest) :]

    def receive(self) -> dict[str, Any]:
        """The next reply, with its bytes. Raises EOFError if the program has ended."""
        line = self._replies.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        reply: dict[str, Any] = json.loads(line)
        for name in (name for name in _ATTACHED if name in reply):
            length = reply[name]["bytes"]
            reply[name] = self._replies.read(length)
            if len(reply[name]) < length:
                raise EOFError
        return reply

    def ask(self, request: dict[str, Any], attached: list[memoryview]) -> dict[str, Any]:
        """The reply to a request."""
        self.is_ready = False
        self._asked += 1
        self.send({**request, "id": self._asked}, attached)
        reply = self.receive()
        if reply.get("id") != self._asked:
            raise EOFError
        self.is_ready = True
        return reply

    def dismiss(self, seconds: float) -> None:
        """Stop listening, and give the program some time to write its report and end."""
        self._raw_replies.close()
        if os.name == "posix":
            self._process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        self._process.kill()

    def end(self) -> None:
        """Stop the program, whatever it is doing."""
        self._process.kill()
        self._requests.close()
        self._raw_replies.close()
        self._process.wait()

    def disown(self) -> None:
        """In a forked process, let go of the program, which still belongs to the parent."""
        self._requests.close()
        self._raw_replies.close()
        self._process.returncode = 0


_lock = threading.Lock()
_child: Program | None = None


def _drop() -> None:
    global _child
    child, _child = _child, None
    if child:
        child.end()


def ask(request: dict[str, Any], attached: list[memoryview]) -> dict[str, Any]:
    """The reply to a request, with the bytes that came with it.

    A program that was interrupted in a request is never asked again, so no call can get the reply
    to an earlier one.
    """
    global _child
    with _lock:
        while True:
            is_new = not (_child and _child.is_ready)
            if is_new or not _child:
                _drop()
                _child = Program()
            try:
                return _child.ask(request, attached)
            except (EOFError, OSError):
                _drop()
                # An older program may have died while it was idle, so a new one gets a try.
                if is_new:
                    raise TrevisanError(ENDED) from None
            except BaseException:
                _drop()
                raise


def _after_fork() -> None:
    global _lock, _child
    if _child:
        _child.disown()
    _lock, _child = threading.Lock(), None


atexit.register(_drop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
