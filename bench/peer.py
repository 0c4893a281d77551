"""The peer: Toeplitz hashing as people write it with scipy. It prints seconds for each input line.

"scipy N M" is one block. "blocks WHO" is the blocks of blocks.json, by scipy or by our Python
package with that extractor. "stream WHO" is our stream on the samples in source.bin.
Seeds are fresh each time and are drawn before the clock starts.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy import fft

import trevisan

rng = np.random.default_rng()


def bits(count):
    return rng.integers(0, 2, count, dtype=np.uint8)


def toeplitz(source, seed, m):
    n = len(source)
    size = fft.next_fast_len(n + m - 1, real=True)
    product = fft.rfft(source, size) * fft.rfft(np.roll(seed, n - 1), size)
    return (np.rint(fft.irfft(product, size)[n - 1 : n - 1 + m]).astype(np.int64) & 1).astype(
        np.uint8
    )


def seconds(hash_block, jobs):
    start = time.perf_counter()
    for job in jobs:
        hash_block(*job)
    return time.perf_counter() - start


def by_scipy(source, seed, block):
    return toeplitz(source, seed, block["outputBits"])


def by_trevisan(source, seed, block):
    k, error, extractor = (block["options"][name] for name in ("minEntropy", "error", "extractor"))
    job = {"min_entropy": k, "error": error, "extractor": extractor}
    return trevisan.extract(source, seed=seed, **job).key


def stream(samples, extractor):
    chunks = (samples[at : at + 10**6] for at in range(0, samples.size, 10**6))
    with trevisan.stream(chunks, sample_bits=12, sample_entropy=9, extractor=extractor) as output:
        size = sum(len(piece) for piece in output)
    assert size > samples.size


made = trevisan.extract(example := bits(5001), rate=0.5, extractor="toeplitz")
assert (made.key == toeplitz(example, made.seed, made.key.size)).all()
for line in sys.stdin:
    kind, *words = line.split()
    if kind == "scipy":
        n, m = map(int, words)
        print(seconds(toeplitz, [(bits(n), bits(n + m - 1), m)]), flush=True)
        continue
    if kind == "stream":
        print(seconds(stream, [(np.fromfile("source.bin", np.int16), words[0])]), flush=True)
        continue
    blocks = json.loads(Path("blocks.json").read_text())[words[0].replace("scipy", "toeplitz")]
    jobs = [(bits(b["options"]["inputBits"]), bits(b["seedBits"]), b) for b in blocks]
    print(seconds(by_scipy if words[0] == "scipy" else by_trevisan, jobs), flush=True)
