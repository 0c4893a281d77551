"""What the package does."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, BinaryIO

from ._arrays import Data, is_frame, unpack
from ._calls import Plan, call, request_of
from ._chunks import chunks_of
from ._options import EstimateOptions, ExtractOptions, InspectOptions, PlanOptions, VerifyOptions
from ._results import Check, Estimate, Extraction, Inspection, Verification
from ._stream import Stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def extract(
    source: Data,
    *,
    plan: Plan | None = None,
    seed: Data | None = None,
    seed_column: Data | None = None,
    seed_row: Data | None = None,
    design_file: Data | str | None = None,
    **options: Unpack[ExtractOptions],
) -> Extraction:
    """Turn imperfect random data into bits that are provably close to uniform.

    Give exactly one of `min_entropy`, `rate`, `sample_entropy` and `plan`. The guarantee holds only
    if that claim is true, and if you use each recording only once.

    Parameters
    ----------
    source : array_like, bytes or pathlib.Path
        An array of zeros and ones is bits, and bytes are packed bits with the first bit highest.
        Any other array needs `sample_bits`, and a DataFrame also needs `column`. A path is read as
        the command reads a file. Bytes that look like something else than packed bits are refused,
        unless you add ``packed=True``.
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
        A plan or a report, which fixes the lengths, the claim, the error and the method. A report
        also says how to read the source, and needs the seed that it names.
    seed : array_like, bytes or pathlib.Path, optional
        The seed, of which the start is used. Without it, the system's generator makes a new one.
    seed_column, seed_row : array_like, bytes or pathlib.Path, optional
        In place of the seed: the first column and the first row of a Toeplitz matrix.
    design_file : array_like, str, pathlib.Path or bytes, optional
        A weak design: an array with one set of seed positions in each row, or a file.
    extractor_module : str or pathlib.Path, optional
        A TypeScript or JavaScript module with your own one-bit extractor. Its code is run.
    check : bool, optional
        Set it to False to skip the check of whether the data can hold the claimed entropy.
    report : str or pathlib.Path, optional
        A file to save the report in. `force` lets it overwrite one.
    **options
        Any other flag of the command in snake case, such as `layout`, `seed_rate`, `health_tests`
        or `output_format`. `range` and `shard` each take a pair of numbers.

    Returns
    -------
    Extraction
        The `key`, the `seed`, the `plan` and the `report`.

    Raises
    ------
    InputError
        If an argument is wrong, or an input cannot be read.
    EntropyError
        If the claim does not cover the key, or the data refutes the claim.
    """
    files = {"seed_column": seed_column, "seed_row": seed_row, "design_file": design_file}
    reply = call("extract", options, plan, source=source, seed=seed, **files)
    made, report = reply["plan"], reply["report"]
    key = unpack(reply["output"], report["range"]["to"] - report["range"]["from"])
    bits = unpack(reply["seed"], made["seedBits"])
    return Extraction(key, bits, made, report, reply.get("encoded"))


def stream(
    chunks: Iterable[Data] | BinaryIO | bytes | os.PathLike[str],
    *,
    plan: Plan | None = None,
    seed: Data | None = None,
    seed_column: Data | None = None,
    seed_row: Data | None = None,
    design_file: Data | str | None = None,
    **options: Unpack[ExtractOptions],
) -> Stream:
    """Extract block after block from a running generator, with one seed.

    You claim that every block has the stated entropy, even for someone who knows all earlier ones.
    The errors of the blocks add up. This returns once the first chunk has come.

    Parameters
    ----------
    chunks : iterable, binary file or pathlib.Path
        Arrays of samples, or the bytes of a file, in pieces of any size. They may never end.
        Another thread asks for them, at most a few megabytes ahead of what you read.
    max_total_error : float, optional
        End the stream before the errors of its blocks add up to more than this.
    max_blocks : int, optional
        End the stream after so many blocks.
    report : str or pathlib.Path, optional
        A file for the report, which is kept up to date. `force` lets it overwrite one.
    **options
        The keywords of `extract`. Here `input_bits` is the length of a block.

    Returns
    -------
    Stream
        A binary file. Reading it raises `EntropyError` if the device fails a check, and raises
        whatever `chunks` raises. The good output comes first.
    """
    path = chunks if isinstance(chunks, os.PathLike) else None
    pieces = None if path else chunks_of(chunks)
    column = None
    # A column of DataFrames is picked here, and one of a file by the program.
    if pieces and options.get("column") is not None:
        first = list(itertools.islice(pieces, 1))
        pieces = itertools.chain(first, pieces)
        column = options.pop("column") if any(map(is_frame, first)) else None
    files = {"seed_column": seed_column, "seed_row": seed_row, "design_file": design_file}
    request, attached = request_of("stream", options, plan, {"source": path, "seed": seed, **files})
    return Stream(request, list(attached.values()), pieces, column)


def verify(
    source: Data | None = None,
    *,
    plan: Plan | None = None,
    seed: Data | None = None,
    key: Data | None = None,
    seed_column: Data | None = None,
    seed_row: Data | None = None,
    design_file: Data | str | None = None,
    **options: Unpack[VerifyOptions],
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
    files = {"seed_column": seed_column, "seed_row": seed_row, "design_file": design_file}
    reply = call("verify", options, plan, source=source, seed=seed, key=key, **files)
    checks = [Check(**each) for each in reply["checks"]]
    return Verification(reply["ok"], checks, reply.get("matchingFlags"))


def estimate(
    source: Data,
    *,
    noise: Data | None = None,
    **options: Unpack[EstimateOptions],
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
    found = call("estimate", options, source=source, noise=noise)["estimate"]
    return Estimate(
        min_entropy=found["minEntropy"],
        sample_bits=found["sampleBits"],
        samples=found["samples"],
        claim=found.pop("claim"),
        notices_failure=found.get("noticesFailure"),
        period=found.get("period"),
        details=found,
    )


def inspect(source: Data, **options: Unpack[InspectOptions]) -> Inspection:
    """Look for bias, patterns and other faults in a recording. The result reveals the data.

    Parameters
    ----------
    source : array_like, bytes or pathlib.Path
        The recording, as in `extract`.
    **options
        `sample_bits`, and the options for reading a file.

    Returns
    -------
    Inspection
        The `findings`, and the figures in `details`.
    """
    reply = call("inspect", options, source=source)
    findings = [
        ". Try ".join(each[name] for name in ("text", "flags") if name in each)
        for each in reply["inspection"]["findings"]
    ]
    return Inspection(findings, reply["inspection"], reply["page"])


def plan(
    input_bits: int, *, design_file: Data | str | None = None, **options: Unpack[PlanOptions]
) -> dict[str, Any]:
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
    keywords = {**options, "input_bits": input_bits}
    made: dict[str, Any] = call("plan", keywords, design_file=design_file)["plan"]
    return made
