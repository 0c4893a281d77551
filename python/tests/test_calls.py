"""The functions, against known answers and against the command."""

import dataclasses
import hashlib
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import trevisan
from trevisan._program import command_line, environment, find_deno

FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures"
rng = np.random.default_rng(7)
BITS = rng.integers(0, 2, 20_001, dtype=np.uint8)
SEED = rng.integers(0, 2, 200_000, dtype=np.uint8)
JOB = {"min_entropy": 10_000, "extractor": "toeplitz"}


def adc(deviation, count=120_000):
    return np.round(deviation * rng.standard_normal(count)).astype(np.int16)


def command(folder, line):
    words = [*command_line(find_deno()), *line.split(), "--quiet"]
    return subprocess.check_output(words, cwd=folder, env=environment())


def test_a_toeplitz_key_is_the_product_with_the_matrix():
    made = trevisan.extract(BITS, **JOB, output_bits=np.int64(301), layout="top-right")
    product = np.convolve(made.seed.astype(int), BITS.astype(int), "valid") % 2
    assert made.key.dtype == made.seed.dtype == np.uint8
    assert np.array_equal(made.key, product)
    assert "key" not in repr(made)
    with pytest.raises(dataclasses.FrozenInstanceError):
        made.key = None


def test_the_known_answers_of_other_programs():
    vectors = json.loads((FIXTURES / "peers.json").read_text())
    for vector in (each for each in vectors if each["plan"]["inputBits"] < 10**6):
        plan = vector["plan"]
        source, seed = (
            hashlib.shake_256(f"{vector['name']} {role}".encode()).digest(-(-plan[length] // 8))
            for role, length in (("source", "inputBits"), ("seed", "seedBits"))
        )
        key = trevisan.extract(source, plan=plan, seed=seed).key
        assert "".join(map(str, key)) == vector["output"]


def test_every_form_of_the_same_bits_gives_the_same_key(tmp_path):
    bits = BITS[:20_000]
    made = trevisan.extract(bits, **JOB, seed=SEED)
    assert np.array_equal(made.seed, SEED[: made.plan["seedBits"]])
    np.save(tmp_path / "bits.npy", bits)
    np.packbits(SEED).tofile(tmp_path / "seed.bin")
    (tmp_path / "plan.json").write_text(json.dumps(made.plan))
    columns = np.asfortranarray(bits.reshape(200, 100))
    forms = [bits.tolist(), bits == 1, bits * 1.0, columns, np.packbits(bits).tobytes()]
    for source in [*forms, tmp_path / "bits.npy"]:
        again = trevisan.extract(source, plan=tmp_path / "plan.json", seed=tmp_path / "seed.bin")
        assert np.array_equal(again.key, made.key) and np.array_equal(again.seed, made.seed)
    assert trevisan.plan(np.int32(20_000), rate=np.float32(0.5), extractor="toeplitz") == made.plan


def test_samples_and_files_give_the_bits_of_the_command(tmp_path):
    samples = adc(300, 3000)
    np.savetxt(tmp_path / "adc.csv", np.c_[np.arange(3000), samples], "%d", ",")
    np.packbits(SEED).tofile(tmp_path / "seed.bin")
    flags = "--column 2 --sample-bits 12 --sample-entropy 9 --extractor toeplitz --seed seed.bin"
    due = command(tmp_path, f"extract adc.csv {flags} --report report.json")
    claim = {"sample_bits": 12, "sample_entropy": 9, "extractor": "toeplitz", "seed": SEED}
    for made in (
        trevisan.extract(samples, **claim),
        trevisan.extract(samples.astype(">i8"), **claim),
        trevisan.extract(tmp_path / "adc.csv", column=2, **claim),
        trevisan.extract(tmp_path / "adc.csv", plan=tmp_path / "report.json", seed=SEED),
    ):
        assert np.packbits(made.key).tobytes() == due
    assert trevisan.verify(samples, sample_bits=12, plan=made.plan, seed=made.seed, key=made.key)


def test_verify_finds_a_wrong_bit_and_another_layout():
    made = trevisan.extract(BITS, **JOB, output_bits=1001, layout="hankel")
    right = trevisan.verify(BITS, plan=made.plan, seed=made.seed, key=made.key, sample=5)
    assert right.ok and right.matching_flags is None and "bits" in [c.name for c in right.checks]
    other = trevisan.verify(BITS, **JOB, output_bits=1001, seed=made.seed, key=made.key, sample=5)
    assert not other and other.matching_flags == ["--layout", "hankel"]
    made.key[500] ^= 1
    assert not trevisan.verify(BITS, plan=made.plan, seed=made.seed, key=made.key, sample=5).ok


def test_an_estimate_gives_a_claim_that_refuses_a_dead_laser():
    found = trevisan.estimate(adc(300), sample_bits=12, noise=adc(30))
    assert 8.5 < found.min_entropy < np.log2(300 * np.sqrt(2 * np.pi)) and found.notices_failure
    assert trevisan.extract(adc(300), **found.claim, extractor="toeplitz").key.size > 10**6
    with pytest.raises(trevisan.EntropyError, match="monitor finds too little noise"):
        trevisan.extract(adc(30), **found.claim, extractor="toeplitz")
    with pytest.warns(trevisan.TrevisanWarning, match="1,000,000 samples") as caught:
        assert trevisan.estimate(BITS).sample_bits == 1
        assert trevisan.estimate((np.packbits(SEED) & 15).tobytes()).sample_bits == 8
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (adc(300), {"rate": 0.5}, "with sample_bits"),
        (np.packbits(BITS), {"rate": 0.5}, "For packed bits, give bytes"),
        (adc(3000), {"rate": 0.5, "sample_bits": 12}, "12 bits.*keep_low=True"),
        (adc(300).tobytes(), {"sample_entropy": 9, "sample_bits": 12}, "add packed=True"),
        (BITS * 0.5, {"rate": 0.5}, "other values"),
        (np.ma.masked_equal(BITS, 0), {"rate": 0.5}, "masked"),
        ([[BITS[:9], np.ma.masked_equal(BITS[9:18], 0)]], {"rate": 0.5}, "masked"),
        ("bits.bin", {"rate": 0.5}, r"pathlib\.Path"),
        (Path("missing.bin"), {"rate": 0.5}, "cannot read"),
        (Path("/dev/stdin"), {"rate": 0.5}, "standard input|cannot read"),
        ([], {"rate": 0.5}, "no bits"),
        (BITS, {}, "min_entropy, rate or sample_entropy"),
        (BITS, {"rate": 2}, "use sample_entropy"),
        (BITS, {"rate": float("nan")}, "rate has a value"),
        (BITS, {"rate": 0.5, "out_put": 8}, "is unknown"),
        (BITS, {"rate": 0.5, "stream": True}, "stream is unknown"),
        (BITS, {"rate": 0.5, "bit_order": "lsb"}, "bit_order says how to read a file"),
        (BITS, {"rate": 0.5, "seed": SEED[:99]}, "has 99 bits.*Leave out seed"),
        (BITS, {"rate": 0.5, "seed": np.packbits(SEED)}, "seed holds other values"),
        (BITS, {"rate": 0.5, "plan": {"format": "trevisan-plan"}}, "already fixes rate"),
    ],
)
def test_bad_input_raises_an_error_in_python_terms(source, options, message):
    with pytest.raises(trevisan.InputError, match=message) as caught:
        trevisan.extract(source, **options)
    assert isinstance(caught.value, ValueError) and " --" not in str(caught.value)


def test_a_short_source_is_never_padded_and_a_long_one_gives_a_warning():
    plan = trevisan.plan(20_002, **JOB)
    with pytest.raises(trevisan.InputError, match="has 20,001 bits"):
        trevisan.extract(BITS, plan=plan)
    with pytest.warns(trevisan.TrevisanWarning, match="179,998 more were left unused"):
        trevisan.extract(SEED, plan=plan)
    with pytest.raises(trevisan.EntropyError):
        trevisan.extract(0 * BITS, **JOB)
    assert not trevisan.extract(0 * BITS, **JOB, check=False).key.any()


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (BITS.tobytes(), {}),
        ((BITS + ord("0")).tobytes(), {}),
        (np.packbits(BITS).tobytes().hex().encode(), {}),
        ((adc(2000, 3000).astype("<i4") * 257).tobytes(), {"sample_bits": 24}),
        (adc(2000, 3000).astype(">i4").tobytes(), {"sample_bits": 16}),
    ],
    ids=["a bit in each byte", "0/1 text", "hex", "24 bits in int32", "16 bits in int32"],
)
def test_bytes_that_are_not_packed_bits_are_refused_unless_that_is_meant(source, options):
    job = {"rate": 0.1, "extractor": "toeplitz", **options}
    with pytest.raises(trevisan.InputError, match="add packed=True"):
        trevisan.extract(source, **job)
    made = trevisan.extract(source, **job, packed=True)
    assert made.plan["inputBits"] == 8 * len(source)


def test_bytes_of_wide_samples_keep_their_bits_with_a_warning():
    samples = adc(3000, 3000)
    job = {"sample_bits": 16, "sample_entropy": 9, "extractor": "toeplitz", "seed": SEED}
    with pytest.warns(trevisan.TrevisanWarning, match="highest byte first"):
        made = trevisan.extract(samples.astype(">i2").tobytes(), **job)
    assert np.array_equal(made.key, trevisan.extract(samples, **job).key)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (BITS[:20_000], {"rate": 0.5, "health_tests": True}),
        (adc(300, 3000), {"sample_bits": 12, "sample_entropy": 9, "health_alpha": 2**-50}),
        (adc(3000, 3000), {"sample_bits": 16, "sample_entropy": 9}),
        (adc(300, 3000) * 16, {"sample_bits": 12, "shift": 4, "rate": 0.5, "range": (8, 80)}),
    ],
)
def test_a_report_is_all_that_the_command_and_a_second_call_need(source, options, tmp_path):
    made = trevisan.extract(source, **options, extractor="toeplitz", output_format="hex")
    assert bytes.fromhex(made.output.decode()) == np.packbits(made.key).tobytes()
    (tmp_path / "run.json").write_text(json.dumps(made.report))
    (tmp_path / "key").write_bytes(made.output)
    np.packbits(made.seed).tofile(tmp_path / "seed")
    np.save(tmp_path / "source.npy", source)
    source.tofile(tmp_path / "source.bin")
    (np.packbits(source) if source.max() == 1 else source).tofile(tmp_path / "packed.bin")
    for name in ("source.npy", "source.bin", "packed.bin"):
        line = f"verify {name} --plan run.json --seed seed --extracted key --sample 1"
        assert command(tmp_path, line) == b""
    part = {"range": options.get("range")}
    again = trevisan.extract(source, plan=made.report, seed=made.seed, **part)
    assert np.array_equal(again.key, made.key)
    for seed in (None, SEED):
        with pytest.raises(trevisan.InputError, match="the report names"):
            trevisan.extract(source, plan=made.report, seed=seed, **part)


def test_a_matrix_and_a_stored_design(tmp_path):
    column, row = SEED[:64], SEED[100:5100]
    made = trevisan.extract(BITS[:5000], rate=0.5, seed_column=column, seed_row=row)
    due = np.convolve(np.r_[row[:0:-1], column].astype(int), BITS[:5000], "valid") % 2
    assert np.array_equal(made.key, due)
    command(tmp_path, "design -n 20001 --rate 0.5 -m 64 -o design.bin")
    job = {"rate": 0.5, "output_bits": 64, "seed": SEED}
    stored = trevisan.extract(BITS, **job, design_file=str(tmp_path / "design.bin"))
    assert np.array_equal(stored.key, trevisan.extract(BITS, **job).key)


def test_a_dataframe_is_read_by_its_titles():
    one, two = adc(300, 3000), adc(300, 3000)
    frame = pd.DataFrame({"time": pd.date_range("2020", periods=3000), "ch1": one, "ch2": two})
    job = {"sample_bits": 12, "rate": 0.5, "extractor": "toeplitz", "seed": SEED}
    for column, samples in [("ch1", one), (3, two), (["ch2", "ch1"], np.c_[two, one].ravel())]:
        made = trevisan.extract(frame, column=column, **job)
        assert np.array_equal(made.key, trevisan.extract(samples, **job).key)
    for column, message in [("ch3", "ch1, ch2"), (["ch1", 2], "twice"), ("time", "numbers")]:
        with pytest.raises(trevisan.InputError, match=message):
            trevisan.extract(frame, column=column, **job)
    with (
        trevisan.stream([frame[:99], frame[99:]], column="ch1", **job) as framed,
        trevisan.stream([one], **job) as plain,
    ):
        assert framed.read() == plain.read()


def test_a_notebook_gets_the_pages(tmp_path):
    seen = trevisan.inspect(adc(300, 5000) * 16, sample_bits=16)
    assert "shift=4" in seen.findings[0] and seen.details["samples"] == 5000
    with pytest.warns(trevisan.TrevisanWarning):
        plain = trevisan.estimate(BITS)
    results = [seen, plain, trevisan.estimate(adc(300), sample_bits=12, noise=adc(30))]
    for number, result in enumerate(results):
        assert "&lt;svg" in result._repr_html_()
        result.save(tmp_path / f"{number}.html")
        assert (tmp_path / f"{number}.html").read_text().startswith("<!doctype html>")
    with pytest.raises(FileExistsError):
        seen.save(tmp_path / "0.html")


def test_mypy_rejects_a_wrong_keyword_or_value(tmp_path):
    calls = ["rate=0.5, extractor='toeplitz'", "extractor='toepliz'", "helth_tests=True"]
    lines = [f"trevisan.{name}(b'', {each})" for name in ("extract", "stream") for each in calls]
    (tmp_path / "user.py").write_text("\n".join(["import trevisan", *lines]))
    words = [sys.executable, "-m", "mypy", "--cache-dir", tmp_path, tmp_path / "user.py"]
    printed = subprocess.run(
        words, capture_output=True, text=True, cwd=FIXTURES.parents[1] / "python"
    ).stdout
    assert set(re.findall(r"user.py:(\d): error", printed)) == {"3", "4", "6", "7"}
