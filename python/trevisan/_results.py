"""What the functions return."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._arrays import Bits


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
    """

    key: Bits = field(repr=False)
    seed: Bits
    plan: dict[str, Any]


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
class Estimate:
    """The result of `estimate`.

    Attributes
    ----------
    min_entropy : float
        The min-entropy of one sample, in bits.
    sample_bits, samples : int
        The bits of a sample, and how many samples were used.
    claim : dict
        The keywords that give this estimate to `extract`, rounded down.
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
