"""The peer: Toeplitz hashing as people write it with scipy. For each line of input, it prints seconds.

"scipy N M" is one block. "blocks WHO" is the blocks of blocks.json, by scipy or through `trevisan batch`
with that extractor. Seeds are fresh each time and are drawn before the clock starts.
"""
import json
import sys
import time

import numpy as np
from recipe import Trevisan
from scipy import fft

rng = np.random.default_rng()


def bits(count):
    return rng.integers(0, 2, count, dtype=np.uint8)


def toeplitz(source, seed, m):
    n = len(source)
    size = fft.next_fast_len(n + m - 1, real=True)
    product = fft.rfft(source, size) * fft.rfft(np.roll(seed, n - 1), size)
    return (np.rint(fft.irfft(product, size)[n - 1:n - 1 + m]).astype(np.int64) & 1).astype(np.uint8)


def seconds(hash_block, jobs):
    start = time.perf_counter()
    for job in jobs:
        hash_block(*job)
    return time.perf_counter() - start


with Trevisan(sys.argv[1:]) as trevisan:
    source, seed = bits(5001), bits(7000)
    plan = {"inputBits": 5001, "minEntropy": 2500, "outputBits": 2000, "extractor": "toeplitz"}
    assert (trevisan.extract(source, plan, seed)[0] == toeplitz(source, seed, 2000)).all()
    for line in sys.stdin:
        kind, *words = line.split()
        if kind == "scipy":
            n, m = map(int, words)
            print(seconds(toeplitz, [(bits(n), bits(n + m - 1), m)]), flush=True)
            continue
        blocks = json.load(open("blocks.json"))[words[0].replace("scipy", "toeplitz")]
        jobs = [(bits(b["options"]["inputBits"]), bits(b["seedBits"]), b) for b in blocks]
        if words[0] == "scipy":
            print(seconds(lambda x, y, b: toeplitz(x, y, b["outputBits"]), jobs), flush=True)
        else:
            print(seconds(lambda x, y, b: trevisan.extract(x, b["options"], y), jobs), flush=True)
