"""What the functions return."""

from __future__ import annotations

import html
import os
from dataclasses import dataclass, field
from typing import Any

from ._arrays import Bits
from ._calls import page_of


class _Page:
    """A result that a notebook shows as a page of plots."""

    def _page(self) -> str:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        # In a frame, the page's style does not reach the notebook.
        style = "width:100%;height:48em;border:0"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self._page())}"></iframe>'

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Save the page as HTML, which only you can read. With `force`, overwrite a file."""
        page = self._page()
        # A file that is overwritten would keep its permissions, and its readers.
        if force and os.path.isfile(path):
            os.remove(os.path.realpath(path))
        mode = "w" if force else "x"
        with open(path, mode, encoding="utf-8", opener=lambda p, f: os.open(p, f, 0o600)) as file:
            file.write(page)


@dataclass(frozen=True, eq=False)
class Extraction:
    """The result of `extract`.

    Attributes
    ----------
    key : ndarray of uint8
        The extracted bits, one in each element. Printing this object does not show them.
    seed : ndarray of uint8
        The bits of the seed that were used. They need not be kept secret.
    plan : dict
        The plan, as its JSON has it. The same plan, seed and source always give the same key.
    report : dict
        The record of the run. Saved with ``json.dump``, it is a file that `verify` takes.
    output : bytes or None
        With `output_format`: the key as the command would write it in that format.
    """

    key: Bits = field(repr=False)
    seed: Bits
    plan: dict[str, Any]
    report: dict[str, Any] = field(default_factory=dict, repr=False)
    output: bytes | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Check:
    """One check. If it has a `warning`, it passed, but perhaps not as you think."""

    name: str
    ok: bool
    detail: str
    warning: bool = False


@dataclass(frozen=True)
class Verification:
    """The result of `verify`. It counts as true only if `ok` is.

    Attributes
    ----------
    ok : bool
        Whether no check failed.
    checks : list of Check
        Each check, with what it shows.
    matching_flags : list of str or None
        If the key is right only under another convention: the flags that select that one.
    """

    ok: bool
    checks: list[Check]
    matching_flags: list[str] | None = None

    def __bool__(self) -> bool:
        return self.ok


@dataclass(frozen=True)
class Estimate(_Page):
    """The result of `estimate`. A notebook shows it as a page, which `save` writes to a file.

    Attributes
    ----------
    min_entropy : float
        The min-entropy of one sample, in bits.
    sample_bits, samples : int
        The bits of a sample, and how many samples were used.
    claim : dict
        The keywords that give this estimate to `extract` or `stream`, rounded down. They include
        those that the recording was read with, and with `noise` they turn on the monitor.
        It is empty if no claim can be trusted, and ``details["doubt"]`` then says why.
    notices_failure : bool or None
        With `noise`: whether `extract` would notice a dead laser.
    period : int or None
        Set if the recording nearly repeats itself after so many samples.
    details : dict
        All the figures, as ``trevisan estimate --json`` prints them.
    """

    min_entropy: float
    sample_bits: int
    samples: int
    claim: dict[str, Any]
    notices_failure: bool | None
    period: int | None
    details: dict[str, Any] = field(repr=False)

    def _page(self) -> str:
        return page_of(self.details)


@dataclass(frozen=True)
class Inspection(_Page):
    """The result of `inspect`. A notebook shows it as a page, which `save` writes to a file.

    Attributes
    ----------
    findings : list of str
        What stands out, with the keywords that may fix it. Random data gets none.
    details : dict
        All the figures, as ``trevisan inspect --json`` prints them. They reveal the source.
    page : str
        The page, as HTML.
    """

    findings: list[str]
    details: dict[str, Any] = field(repr=False)
    page: str = field(repr=False)

    def _page(self) -> str:
        return self.page
