"""The four things that the package does."""

from __future__ import annotations

from typing import Any, Literal

from ._arrays import Data, unpack
from ._calls import Plan, call
from ._names import in_python_terms, snake_case
from ._results import Check, Estimate, Extraction, Verification


def extract(
    source: Data,
    *,
    min_entropy: float | Literal["needed"] | None = None,
    rate: float | None = None,
    sample_entropy: float | None = None,
    sample_bits: int | None = None,
    output_bits: int | None = None,
    error: float | None = None,
    extractor: str | None = None,
    plan: Plan | None = None,
    seed: Data | None = None,
    check: bool = True,
    **options: Any,
) -> Extraction:
    """Turn imperfect random data into bits that are provably close to uniform.

    Give exactly one of `min_entropy`, `rate`, `sample_entropy` and `plan`. The guarantee holds only
    if that claim is true, and if you use each recording only once.

    Parameters
    ----------
    source : array_like, bytes or pathlib.Path
        An array of zeros and ones is bits, and bytes are packed bits with the first bit highest.
        Any other array needs `sample_bits`. A path is read as the command reads a file.
    min_entropy : float or "needed", optional
        The min-entropy of the whole source. "needed" is the least that gives `output_bits`.
    rate : float, optional
        The min-entropy per source bit, from 0 to 1.
    sample_entropy : float, optional
        The min-entropy per sample, in bits. It needs `sample_bits`.
    sample_bits : int, optional
        The number of bits in one sample.
    output_bits : int, optional
        The length of the key. By default it has as many whole bytes as the proof allows.
    error : float, optional
        How far the key may be from uniform. The default is 2**-64.
    extractor : str, optional
        The method, such as "toeplitz". The default, "rsh", is Trevisan's extractor.
    plan : dict or pathlib.Path, optional
        A plan or a report, which fixes the lengths, the claim, the error and the method.
    seed : array_like, bytes or pathlib.Path, optional
        The seed, of which the start is used. Without it, the system's generator makes a new one.
    check : bool, optional
        Set it to False to skip the test of whether the data can hold the claimed entropy.
    **options
        Any other option of the library in snake case, such as `layout`, `seed_rate`, `compat`,
        `health_tests`, `workers`, or `column` for a file.

    Returns
    -------
    Extraction
        The `key`, the `seed` and the `plan`.

    Raises
    ------
    InputError
        If an argument is wrong, or an input cannot be read.
    EntropyError
        If the claim does not cover the key, or the data refutes the claim.
    """
    options.update(
        min_entropy=min_entropy,
        rate=rate,
        sample_entropy=sample_entropy,
        sample_bits=sample_bits,
        output_bits=output_bits,
        error=error,
        extractor=extractor,
        check=check,
    )
    reply = call("extract", options, plan, source=source, seed=seed)
    made = reply["plan"]
    key = unpack(reply["output"], made["outputBits"])
    return Extraction(key, unpack(reply["seed"], made["seedBits"]), made)


def verify(
    source: Data | None = None,
    *,
    plan: Plan | None = None,
    seed: Data | None = None,
    key: Data | None = None,
    **options: Any,
) -> Verification:
    """Check a plan, and whichever of the source, the seed and the key you give.

    If the key is wrong, this looks for another layout or order of the bits under which it is right.

    Parameters
    ----------
    source, seed, key : array_like, bytes or pathlib.Path, optional
        As in `extract`. A key needs the source and the seed.
    plan : dict or pathlib.Path, optional
        A plan or a report. In its place you can give the keywords of `extract`.
    **options
        The other options of `extract`, and `sample`, `all` and `engine` as in the command.

    Returns
    -------
    Verification
        `ok`, the `checks`, and any `matching_flags`. A check that fails raises no exception.
    """
    reply = call("verify", options, plan, source=source, seed=seed, key=key)
    checks = [
        Check(**{**each, "detail": in_python_terms(each["detail"])}) for each in reply["checks"]
    ]
    return Verification(reply["ok"], checks, reply.get("matchingFlags"))


def estimate(
    source: Data,
    *,
    sample_bits: int | None = None,
    noise: Data | None = None,
    restart_test: float | None = None,
    **options: Any,
) -> Estimate:
    """Estimate the min-entropy of a recording. Extract your key from a different one.

    By default this runs the ten estimators of NIST SP 800-90B. An estimate is no proof.

    Parameters
    ----------
    source : array_like, bytes or pathlib.Path
        The recording, as in `extract`.
    sample_bits : int, optional
        The number of bits in one sample.
    noise : array_like, bytes or pathlib.Path, optional
        A recording with the laser off. With it, the model for Gaussian noise is used.
    restart_test : float, optional
        The estimate from an ordinary recording. With it, the restart tests are run.
    **options
        `max_samples`, `workers`, and the options for reading a file.

    Returns
    -------
    Estimate
        `min_entropy` per sample, and in `claim` the keywords to give to `extract`.

    Raises
    ------
    EntropyError
        If the recordings do not fit the model, or a restart test fails.
    """
    options.update(sample_bits=sample_bits, restart_test=restart_test)
    found = call("estimate", options, source=source, noise=noise)["estimate"]
    return Estimate(
        min_entropy=found["minEntropy"],
        sample_bits=found["sampleBits"],
        samples=found["samples"],
        claim={snake_case(name): value for name, value in found.pop("claim").items()},
        notices_failure=found.get("noticesFailure"),
        period=found.get("period"),
        details=found,
    )


def plan(input_bits: int, **options: Any) -> dict[str, Any]:
    """Work out the length of the key, the length of the seed and the error, without any data.

    Parameters
    ----------
    input_bits : int
        The length of the source, in bits.
    **options
        The entropy claim, and any other keywords of `extract` that make a plan.

    Returns
    -------
    dict
        The plan, as its JSON has it. It has `outputBits`, `seedBits` and `log2Error`, among others.
    """
    made: dict[str, Any] = call("plan", {**options, "input_bits": input_bits})["plan"]
    return made
