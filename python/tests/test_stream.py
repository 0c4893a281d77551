"""A running generator."""

import io
import itertools
import json
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from test_calls import command
from test_process import interruptible, is_running, unix_only  # noqa: F401

import trevisan

rng = np.random.default_rng(39)
SEED = rng.bytes(4096)
JOB = {"sample_bits": 12, "sample_entropy": 9, "extractor": "toeplitz", "seed": SEED}
BLOCK_BYTES = 1518
SAMPLES = np.round(rng.normal(0, 300, 100_000)).astype(np.int16)


def endless(size=50_000):
    own = np.random.default_rng(1)
    while True:
        yield np.round(own.normal(0, 300, size)).astype(np.int16)


def assert_nothing_runs(stream):
    assert stream._program._process.poll() is not None
    assert "trevisan stream" not in [thread.name for thread in threading.enumerate()]


@pytest.fixture(scope="module")
def due(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stream")
    SAMPLES.tofile(folder / "adc.bin")
    (folder / "seed.bin").write_bytes(SEED)
    flags = "--sample-bits 12 --sample-entropy 9 --extractor toeplitz --seed seed.bin"
    return folder, command(folder, f"extract adc.bin --stream {flags}")


def test_every_kind_of_source_gives_the_bits_of_the_command(due):
    folder, output = due
    pieces = np.split(SAMPLES, [0, 1, 8, 5000, 5000, 77_777])
    kinds = itertools.cycle([">i2", "i8", "f4", "i4"])
    raw = SAMPLES.tobytes()
    for chunks in (
        [piece.astype(kind) for piece, kind in zip(pieces, kinds, strict=False)],
        SAMPLES,
        (raw[at : at + 999] for at in range(0, len(raw), 999)),
        io.BytesIO(raw),
        folder / "adc.bin",
    ):
        with trevisan.stream(chunks, **JOB) as stream:
            assert isinstance(stream, io.BufferedIOBase)
            assert stream.read(32) + next(stream) + stream.read() == output
            assert stream.read(1) == b"" and stream.report["outcome"] == "complete"
            assert stream.report["blocks"] * BLOCK_BYTES == len(output)
        assert_nothing_runs(stream)


def test_the_command_verifies_a_streams_report(due, tmp_path):
    with trevisan.stream([SAMPLES], **JOB, report=tmp_path / "run.json") as stream:
        (tmp_path / "key").write_bytes(stream.read())
    assert json.loads((tmp_path / "run.json").read_text()) == stream.report
    files = f"{due[0]}/adc.bin --seed {due[0]}/seed.bin"
    assert command(tmp_path, f"verify {files} --plan run.json --extracted key --sample 1") == b""


class UnpluggedError(Exception):
    pass


def test_a_failure_comes_after_the_good_output_and_is_never_an_end(due):
    def unplugged():
        yield SAMPLES
        raise UnpluggedError

    dead = [SAMPLES[:99_670], np.zeros(9000, np.int16)]
    for chunks, kind in [(unplugged(), UnpluggedError), (dead, trevisan.EntropyError)]:
        with trevisan.stream(chunks, **JOB) as stream:
            got = stream.read(1000)
            with pytest.raises(kind):
                stream.read()
            got += stream.read(10**6)
            with pytest.raises(kind):
                stream.read(10**6)
            with pytest.raises(kind):
                for piece in stream:
                    got += piece
            assert got == due[1]
        assert stream.report["outcome"] == ("failed" if kind is UnpluggedError else "refused")
        assert_nothing_runs(stream)


@pytest.mark.parametrize(
    ("chunks", "message"),
    [
        ([SAMPLES, SAMPLES.tobytes()], "all arrays or all bytes"),
        ([SAMPLES.reshape(-1, 2)], "several columns"),
        ([np.ma.masked_equal(SAMPLES, 0)], "masked"),
        ([SAMPLES * 9], "for 12 bits"),
        ([SAMPLES / 7], "fractions"),
        ([SAMPLES[:100]], "one block needs"),
        ([], "empty"),
        (SAMPLES.tolist(), "single samples"),
        (io.StringIO("12\n"), "'rb'"),
        ("adc.bin", "pathlib"),
    ],
)
def test_bad_chunks_raise_an_input_error(chunks, message):
    with (
        pytest.raises(trevisan.InputError, match=message),
        trevisan.stream(chunks, **JOB) as stream,
    ):
        stream.read()


def test_an_endless_source_is_read_only_a_little_ahead(tmp_path):
    counts = []
    chunks = (counts.append(chunk.nbytes) or chunk for chunk in endless())
    with trevisan.stream(chunks, **JOB, workers=1, report=str(tmp_path / "run.json")) as stream:
        assert len(stream.read(32)) == 32
        assert trevisan.plan(9999, rate=0.5)["inputBits"] == 9999
        time.sleep(1)
        # One worker has six batches, each from under 3 MiB of these samples.
        assert sum(counts) < 24 * 2**20
        assert json.loads((tmp_path / "run.json").read_text())["outcome"] == "running"
        assert len(stream.read(2**24)) == 2**24
    assert json.loads((tmp_path / "run.json").read_text()) == stream.report
    assert stream.report["outcome"] == "interrupted" and stream.report["endTime"]
    assert_nothing_runs(stream)


def test_a_slow_devices_output_is_not_held_back(due):
    go_on = threading.Event()

    def slow():
        yield SAMPLES[:1400]
        assert go_on.wait(30)

    with trevisan.stream(slow(), **JOB) as stream:
        assert stream.read(BLOCK_BYTES) == due[1][:BLOCK_BYTES]
        go_on.set()
        assert stream.read() == b""


@unix_only
def test_an_interrupt_or_the_programs_death_is_no_end(interruptible, tmp_path):  # noqa: F811
    with trevisan.stream(endless(), **JOB, report=tmp_path / "run.json") as stream:
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            stream.read()
        assert_nothing_runs(stream)
        with pytest.raises(trevisan.TrevisanError, match="interrupted"):
            stream.read()
    assert json.loads((tmp_path / "run.json").read_text())["outcome"] == "interrupted"
    with trevisan.stream(endless(), **JOB) as stream:
        stream._program._process.kill()
        with pytest.raises(trevisan.TrevisanError, match="ended without an answer"):
            stream.read(32)
    assert_nothing_runs(stream)


@unix_only
def test_the_program_ends_with_a_parent_that_is_killed():
    script = "import os, time, trevisan; s = trevisan.stream(iter(lambda: os.urandom(9999), 0), "
    script += "rate=0.5); s.read(9); print(s._program._process.pid, flush=True); time.sleep(60)"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        parent.kill()
    deadline = time.monotonic() + 10
    while is_running(pid):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@unix_only
def test_a_reader_that_goes_away_within_a_reply_interrupts_the_run(tmp_path):
    stream = trevisan.stream(endless(), **JOB, report=tmp_path / "run.json")
    stream._program._raw_replies.close()
    stream._feeder.send({"say": "next"})
    stream._program._process.wait(30)
    stream._stop()
    assert json.loads((tmp_path / "run.json").read_text())["outcome"] == "interrupted"
