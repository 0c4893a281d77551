"""Each guard, through the command, openRun, batch and Python. All four must agree."""

import json
import re
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import trevisan
from trevisan._program import command_line, environment, find_deno

ROOT = Path(__file__).parents[2]
rng = np.random.default_rng(37)
RANDOM = rng.bytes(16_384)
ADC = np.round(rng.normal(0, 300, 30_000)).astype("<i2")
HASH = {"extractor": "toeplitz"}
SAMPLES = {"sampleBits": 12, "sampleEntropy": 7.5, **HASH}
STREAM = {"stream": True, "rate": 0.5, **HASH}
FILES = {
    "seed": rng.bytes(2**17),
    "zeros": bytes(2**17),
    "random": RANDOM,
    "adc": ADC.tobytes(),
    "stuck": np.r_[ADC[:9000], np.full(30, 5, "<i2"), ADC[9000:]].tobytes(),
    "dying": RANDOM[:6144] + bytes(4096),
    "short": RANDOM[:1000],
    "text": b"".join(b"%d\n" % value for value in ADC[:3000]) + b"overload\n1\n",
    "ones": bytes(rng.integers(0, 2, 20_000, dtype=np.uint8)),
}
PLANS = {
    "block": {"input_bits": 16_384, "sample_bits": 12, "sample_entropy": 9, **HASH},
    "spare": {"input_bits": 16_384, "sample_bits": 12, "sample_entropy": 7, "output_bits": 256},
}

# The source and the options; then the status, the output bits, the outcome, and what is said.
CASES = {
    "samples in words": ("adc", SAMPLES, 0, 224_872, "complete", None),
    "words taken for packed bits": ("adc", {"plan": "block"}, 2, 0, None, "words of 2 bytes"),
    "wider samples than the plan's": (
        "adc",
        {"plan": "block", "sampleBits": 16},
        2,
        0,
        None,
        "credit",
    ),
    "one bit in each byte": ("ones", {"rate": 0.1}, 2, 0, None, "every byte is 0 or 1"),
    "a stuck ADC": ("stuck", {**SAMPLES, "healthTests": True}, 3, 0, "refused", "sample 9,010"),
    "a lone health alpha": (
        "stuck",
        {**SAMPLES, "healthAlpha": 2**-40},
        3,
        0,
        "refused",
        "repetition",
    ),
    "a misspelt option": ("random", {"rate": 0.5, "healthTest": True}, 2, 0, None, "unknown"),
    "a claim that is refuted": (
        "zeros",
        {"rate": 0.5, "outputBits": 8},
        3,
        0,
        "refused",
        "refutes",
    ),
    "a seed of zeros": (
        "random",
        {"rate": 0.5, **HASH, "seed": "zeros"},
        3,
        0,
        None,
        "not uniform",
    ),
    "an error of 1 or more": (
        "short",
        {"rate": 0.5, "outputBits": 256, "bitError": 0.01},
        0,
        256,
        "complete",
        "guarantees nothing",
    ),
    "a claim on the start": (
        "random",
        {"minEntropy": 15_000, "inputBits": 20_000, **HASH},
        0,
        14_872,
        "complete",
        "first bits alone",
    ),
    "a weak seed that is cut": (
        "short",
        {"rate": 0.9, "seedRate": 0.9, "outputBits": 8, **HASH},
        0,
        8,
        "complete",
        "seed rate",
    ),
    "a whole stream": ("random", STREAM, 0, 8 * 8064, "complete", None),
    "a limit on the blocks": ("random", {**STREAM, "maxBlocks": 3}, 0, 3 * 8064, "limit", None),
    "a limit on the error": (
        "random",
        {**STREAM, "maxTotalError": 2**-62},
        0,
        4 * 8064,
        "limit",
        None,
    ),
    "errors that add up to 1": (
        "random",
        {**STREAM, "error": 0.25},
        0,
        8 * 8184,
        "complete",
        "guarantees nothing",
    ),
    "a device that dies": ("dying", STREAM, 3, 3 * 8064, "refused", "block 4 refutes"),
    "less than one block": ("short", STREAM, 2, 0, None, "one block needs"),
    "a fault in a text": (
        "text",
        {**SAMPLES, "stream": True},
        2,
        2 * 10_104,
        "failed",
        "line 3,?001",
    ),
    "a block's plan for a stream": (
        "adc",
        {"plan": "block", "sampleBits": 12, "stream": True},
        2,
        0,
        None,
        "12,276",
    ),
    "the same with room to spare": (
        "adc",
        {"plan": "spare", "sampleBits": 12, "stream": True},
        0,
        21 * 256,
        "complete",
        "9,548",
    ),
}


def words_of(name, joint):
    return re.sub("[A-Z]", lambda capital: joint + capital[0].lower(), name)


def with_paths(folder, options):
    options = {"seed": "seed", **options}
    return {k: str(folder / v) if k in ("seed", "plan") else v for k, v in options.items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("doors")
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    for name, options in PLANS.items():
        (folder / name).write_text(json.dumps(trevisan.plan(**options)))
    return folder


@pytest.fixture(scope="module")
def by_library(folder):
    cases = [
        {"source": str(folder / c[0]), "options": with_paths(folder, c[1])} for c in CASES.values()
    ]
    script = Path(__file__).with_name("open_run.js")
    words = [
        find_deno(),
        "run",
        "-q",
        "-R",
        "--config",
        ROOT / "deno.json",
        script,
        json.dumps(cases),
    ]
    return dict(
        zip(CASES, map(json.loads, subprocess.check_output(words).splitlines()), strict=True)
    )


def run(*words, **more):
    line = [*command_line(find_deno()), *words]
    return subprocess.run(line, capture_output=True, env=environment(), **more)


def by_command(source, options, report):
    flags = []
    for name, value in options.items():
        flags.append("--entropy" if name == "minEntropy" else f"--{words_of(name, '-')}")
        flags += [] if value is True else [str(value)]
    done = run("extract", source, *flags, "--quiet", "--report", report)
    said = done.stderr.decode().splitlines()
    return done.returncode, done.stdout, said


def by_batch(source, options, report):
    options = {**options, "report": report}
    request = {
        "command": "stream" if options.pop("stream", False) else "extract",
        "source": {"path": source},
        "seed": {"path": options.pop("seed")},
        **({"planFile": options.pop("plan")} if "plan" in options else {}),
        "options": options,
    }
    words = [*command_line(find_deno()), "batch"]
    output, said = b"", []
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        for message in [request, *[{"say": "next"}] * 99]:
            child.stdin.write(json.dumps(message).encode() + b"\n")
            child.stdin.flush()
            reply = json.loads(child.stdout.readline())
            child.stdout.read(reply.get("seed", {"bytes": 0})["bytes"])
            output += child.stdout.read(reply.get("output", {"bytes": 0})["bytes"])
            said += reply["warnings"] + ([reply["error"]["message"]] if "error" in reply else [])
            if "error" in reply or "end" in reply or request["command"] == "extract":
                break
    return child.returncode, output, said


def by_python(source, options, report):
    keywords = {
        words_of(k, "_"): Path(v) if k in ("seed", "plan") else v for k, v in options.items()
    }
    status, output, errors = 0, b"", []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if keywords.pop("stream", False):
                with trevisan.stream(Path(source), **keywords, report=report) as stream:
                    for piece in stream:
                        output += piece
            else:
                made = trevisan.extract(Path(source), **keywords, report=report)
                output = np.packbits(made.key).tobytes()
        except trevisan.TrevisanError as error:
            status, errors = 2 if isinstance(error, trevisan.InputError) else 3, [str(error)]
    return status, output, [str(each.message) for each in caught] + errors


def timeless(report):
    return report and {**report, "startTime": None, "endTime": None}


@pytest.mark.parametrize("name", CASES)
def test_every_door_gives_the_same_verdict_bits_and_report(name, folder, by_library, tmp_path):
    source, options, status, bits, outcome, words = CASES[name]
    due = by_library[name]
    said = due["warnings"] + ([due["message"]] if "message" in due else [])
    assert (due["status"], 4 * len(due["output"])) == (status, bits), said
    assert re.search(words, said[-1]) if words else not said
    # A wrong call or input that gave nothing leaves no file.
    report = timeless(due.get("report")) if outcome else None
    assert (report and report["outcome"]) == outcome

    for door, foreign in [
        (by_command, "_[a-z]+="),
        (by_batch, " --[a-z]"),
        (by_python, " --[a-z]"),
    ]:
        path = tmp_path / door.__name__
        got = door(str(folder / source), with_paths(folder, options), str(path))
        assert got[:2] == (status, bytes.fromhex(due["output"])), (door, got[2])
        assert len(got[2]) == len(said) and (not words or re.search(words, got[2][-1])), door
        assert not re.search(foreign, " ".join(got[2])), door
        assert (timeless(json.loads(path.read_text())) if path.exists() else None) == report, door
