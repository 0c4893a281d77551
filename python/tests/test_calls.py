"""The functions, against known answers and against the command."""

import dataclasses
import hashlib
import json
import subprocess
from pathlib import Path

import numpy as np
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
    with pytest.raises(trevisan.EntropyError, match=r"refutes.*trevisan\.estimate"):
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
