"""Turn imperfect random data into bits that are provably close to uniform.

>>> import trevisan
>>> made = trevisan.extract(bits, min_entropy=10_000, extractor="toeplitz")  # doctest: +SKIP
>>> made.key, made.seed, made.plan  # doctest: +SKIP

This package is a thin client. All the work, and every check, is done by the ``trevisan`` program,
which is started when it is first needed.
"""

from ._errors import EntropyError, InputError, TrevisanError, TrevisanWarning
from ._functions import estimate, extract, inspect, plan, stream, verify
from ._results import Check, Estimate, Extraction, Inspection, Verification
from ._stream import Stream

__version__ = "0.4.0"

__all__ = [
    "Check",
    "EntropyError",
    "Estimate",
    "Extraction",
    "InputError",
    "Inspection",
    "Stream",
    "TrevisanError",
    "TrevisanWarning",
    "Verification",
    "estimate",
    "extract",
    "inspect",
    "plan",
    "stream",
    "verify",
]
