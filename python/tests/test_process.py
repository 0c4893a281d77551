"""Interrupts, deaths, threads and forks. No call may ever get the reply to another."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import trevisan
from trevisan import _batch, _program

unix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals and fork")
SEED = np.random.default_rng(1).integers(0, 2, 5063, dtype=np.uint8)
SLOW = "trevisan.extract(os.urandom(2**22), rate=0.5, kernel='wasm')"


def assert_right(number):
    bits = np.random.default_rng(number + 2).integers(0, 2, 5000, dtype=np.uint8)
    job = {"rate": 0.5, "output_bits": 64, "extractor": "toeplitz", "layout": "top-right"}
    due = np.convolve(SEED.astype(int), bits.astype(int), "valid") % 2
    assert np.array_equal(trevisan.extract(bits, **job, seed=SEED).key, due)


def program():
    return _batch._child._process


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


@pytest.fixture
def interruptible():
    """A program that a shell starts in the background ignores Ctrl-C, unless it says otherwise."""
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


@unix_only
def test_the_call_after_an_interrupt_gets_its_own_key(interruptible):
    for number, delay in enumerate([0.001, 0.02, 0.3]):
        assert_right(number)
        before = program()
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
            eval(SLOW)
        assert_right(number + 10)
        assert program() is before or before.poll() is not None


def test_the_call_after_the_program_has_died_works():
    assert_right(0)
    program().kill()
    assert_right(1)


def test_threads_share_one_program():
    assert_right(0)
    before = program()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(assert_right, range(64)))
    assert program() is before


@unix_only
def test_a_forked_process_gets_a_program_of_its_own():
    assert_right(0)
    before = program()
    with _batch._lock:
        pid = os.fork()
        if pid == 0:
            try:
                for number in range(20):
                    assert_right(number)
                os._exit(int(program() is before))
            finally:
                os._exit(1)
    for number in range(20, 40):
        assert_right(number)
    assert os.waitpid(pid, 0)[1] == 0 and program() is before


@unix_only
@pytest.mark.parametrize("work", ["time.sleep(60)", SLOW])
def test_the_program_ends_with_a_parent_that_is_killed(work):
    script = "import os, time, trevisan; trevisan.plan(9999, rate=0.5); "
    script += f"print(trevisan._batch._child._process.pid, flush=True); {work}"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        time.sleep(0.5)
        assert is_running(pid)
        parent.kill()
    deadline = time.monotonic() + 10
    while is_running(pid):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_folder_with_a_comma_does_without_the_native_kernel(tmp_path, monkeypatch):
    for name, is_permitted in [("plain", True), ("a,b", False)]:
        kernel = tmp_path / name / "program" / "dist" / "native" / "kernel.so"
        kernel.parent.mkdir(parents=True)
        kernel.touch()
        monkeypatch.setattr(_program, "__file__", str(tmp_path / name / "_program.py"))
        assert ("--allow-ffi" in " ".join(_program.command_line("deno"))) == is_permitted
