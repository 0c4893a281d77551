"""Whose memory it is, and how a stream ends."""

import gc
import io
import itertools
import json
import os
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
from test_process import is_running, unix_only

import trevisan

rng = np.random.default_rng(44)
SEED = rng.bytes(4096)
BYTES = np.frombuffer(rng.bytes(6 * 2**20), np.uint8)
JOB = {"sample_bits": 8, "sample_entropy": 6, "extractor": "toeplitz", "input_bits": 16384}
JOB |= {"output_bits": 16, "seed": SEED}


def plain_key(data):
    """The key of each whole block, from the Toeplitz matrix itself."""
    n, m = JOB["input_bits"], JOB["output_bits"]
    seed = np.unpackbits(np.frombuffer(SEED, np.uint8))[: n + m - 1]
    matrix = seed[(np.arange(m)[:, None] - np.arange(n)) % (n + m - 1)]
    blocks = data[: len(data) // (n // 8) * (n // 8)].reshape(-1, 1, n // 8)
    sums = np.bitwise_xor.reduce(blocks & np.packbits(matrix, axis=1), axis=2)
    return np.packbits(np.unpackbits(sums[..., None], axis=2).sum(axis=2) % 2).tobytes()


def strided(data):
    return np.repeat(data, 2).astype("i4")[1::2]


KINDS = {
    "bytearray": bytearray,
    "memoryview": lambda data: memoryview(bytearray(data)),
    "uint8": np.array,
    "big-endian int16": lambda data: data.astype(">i2"),
    "float16": lambda data: data.astype("f2"),
    "a strided view": strided,
    "a Series": lambda data: pd.Series(data.copy()),
}


def put(holder, data):
    holder[:] = bytes(data) if isinstance(holder, (bytearray, memoryview)) else data


@pytest.mark.parametrize("kind", KINDS)
def test_a_caller_may_wipe_or_refill_whatever_it_gave(kind):
    make, due = KINDS[kind], plain_key(BYTES)
    block = make(BYTES[:2048])
    assert np.packbits(trevisan.extract(block, **JOB).key).tobytes() == due[:2]
    assert np.array_equal(block, BYTES[:2048])

    # It is longer than a stream reads ahead, so most of it has not been sent when the call returns.
    whole, parts = make(BYTES), [make(part) for part in np.split(BYTES, 3)]
    for source, holders in [(whole, [whole]), (parts, parts)]:
        with trevisan.stream(source, **JOB) as stream:
            assert np.array_equal(np.concatenate(holders), BYTES)
            for holder in holders:
                put(holder, np.zeros(len(holder), np.uint8))
            assert stream.read() == due
        assert (stream.report["outcome"], stream.report["blocks"]) == ("complete", len(due) // 2)

    size = int(rng.choice([3 * 2**12, 3 * 2**19]))
    buffer = make(BYTES[:size])

    def driver():
        for part in BYTES.reshape(-1, size):
            put(buffer, part)
            yield buffer
            assert np.array_equal(buffer, part)

    with trevisan.stream(driver(), **JOB) as stream:
        assert stream.read() == due


class OnlyRead(io.BufferedIOBase):
    def __init__(self, data):
        self.read = io.BytesIO(data).read


class Driver:
    def __init__(self, data):
        self.data = data

    def read(self):
        raise AssertionError("a driver is iterated")

    def __iter__(self):
        return iter(np.array_split(self.data, 7))


class SerialPort:
    """It gives nothing whenever its timeout passes."""

    def __init__(self, data):
        self.file, self.turns, self.in_waiting = io.BytesIO(data), itertools.count(), 5000

    def read(self, size):
        return self.file.read(size * (next(self.turns) % 2))


@pytest.mark.parametrize("kind", [OnlyRead, Driver, SerialPort])
def test_files_and_drivers_as_people_write_them(kind):
    data = BYTES[: 10 * 2048]
    with trevisan.stream(kind(data), max_blocks=10, **JOB) as stream:
        assert stream.read() == plain_key(data)


@unix_only
@pytest.mark.parametrize("buffering", [0, -1])
def test_a_non_blocking_file_is_waited_for(buffering):
    data, (near, far) = BYTES[: 10 * 2048], os.pipe()
    os.set_blocking(near, False)
    os.write(far, data[:9000])
    with open(near, "rb", buffering) as file, trevisan.stream(file, **JOB) as stream:
        key = stream.read(8)
        os.write(far, data[9000:])
        os.close(far)
        assert key + stream.read() == plain_key(data)


def test_columns_with_integer_titles():
    columns = BYTES[: 3 * 2048].reshape(3, -1)

    def key(titles, column):
        frame = pd.DataFrame(columns.T, columns=titles)
        return np.packbits(trevisan.extract(frame, column=column, **JOB).key).tobytes()

    cases = [([0, 1, 2], 0, 0), ([0, 1, 2], "1", 1), ([1, 2, 3], 2, 1), ([10, 20, 30], 30, 2)]
    for titles, column, place in cases:
        assert key(titles, column) == plain_key(columns[place])
    with pytest.warns(trevisan.TrevisanWarning, match='give column="1"'):
        assert key([0, 1, 2], 1) == plain_key(columns[0])


def test_good_blocks_come_before_a_failure_and_never_in_its_place():
    good = BYTES[: 5 * 2048]
    chunks = [good, np.zeros(2048, np.uint8)]
    with trevisan.stream(chunks, **JOB) as stream:
        assert stream.read(1000) == plain_key(good)
        with pytest.raises(trevisan.EntropyError):
            stream.read(1000)
    with pytest.raises(trevisan.EntropyError), trevisan.stream(chunks, **JOB) as stream:
        assert stream.read(1000) == plain_key(good)
    with trevisan.stream(chunks, **JOB) as stream, pytest.raises(trevisan.EntropyError):
        stream.read()


@unix_only
def test_a_page_that_replaces_a_file_is_private(tmp_path):
    path = tmp_path / "page.html"
    path.write_text("old")
    path.chmod(0o644)
    trevisan.inspect(BYTES[:5000].tobytes()).save(path, force=True)
    assert (path.stat().st_mode & 0o777, "<" in path.read_text()) == (0o600, True)


@unix_only
def test_a_stream_that_its_own_source_holds_is_collected():
    class Device:
        def __init__(self):
            self.stream = trevisan.stream(self.chunks(), **JOB)

        def chunks(self):
            while True:
                yield os.urandom(2**20)

    pid = Device().stream._program._process.pid
    deadline = time.monotonic() + 30
    while is_running(pid):
        assert time.monotonic() < deadline
        gc.collect()
        time.sleep(0.05)


def test_closing_from_another_thread_says_so(tmp_path):
    silence = threading.Event()

    def device():
        yield BYTES[:70_000]
        silence.wait()

    stream = trevisan.stream(device(), report=tmp_path / "r.json", **JOB)
    stream.read(68)
    closer = threading.Timer(0.2, stream.close)
    closer.start()
    with pytest.raises(ValueError, match="closed"):
        stream.read(2)
    silence.set()
    closer.join()
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["reason"], report["blocks"]) == ("the reader stopped taking its output", 34)
    assert stream.report == report


def test_a_stream_that_is_open_at_exit_ends_quietly(tmp_path):
    script = """import os, sys, trevisan
stream = trevisan.stream(iter(lambda: os.urandom(99_999), 0), rate=0.5, report=sys.argv[1])
stream.read(10)"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "r.json"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    reason = json.loads((tmp_path / "r.json").read_text())["reason"]
    assert reason == "the reader stopped taking its output"


def test_a_report_keeps_its_note_and_needs_its_seed():
    job = {**JOB, "seed": None, "note": "from a Bell test"}
    made = trevisan.extract(BYTES[:2048], **job)
    assert (made.report["note"], made.report["neededEntropy"]) == ("from a Bell test", 16 + 126)
    with pytest.raises(trevisan.InputError, match="Give the report's seed"):
        trevisan.extract(BYTES[:2048], plan=made.report)


def test_a_design_as_an_array_and_a_module(tmp_path):
    module = tmp_path / "own.js"
    module.write_text(
        "export default ({ inputBits }) => ({ inputBits, seedBits: 8, requiredEntropy: 10,"
        " bit: (x, z) => x.bit(Number(z.number(0, 8))) });"
    )
    sets = np.arange(128).reshape(8, 16).T
    job = {"rate": 0.5, "output_bits": 16, "design_file": sets, "extractor_module": module}
    made = trevisan.extract(BYTES[:32].tobytes(), seed=SEED, **job)
    places = np.packbits(np.unpackbits(np.frombuffer(SEED, np.uint8))[sets], axis=1).ravel()
    assert np.array_equal(made.key, np.unpackbits(BYTES[:32])[places])
    assert made.plan == trevisan.plan(256, **job)
    assert trevisan.verify(BYTES[:32].tobytes(), seed=SEED, key=made.key, **job).ok
