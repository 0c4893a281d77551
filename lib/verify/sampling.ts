/** Up to `count` different whole numbers below `total`, unpredictably, in order. */
export function pickSample(total: number, count: number): Iterable<number> {
  if (count >= total) return everyBelow(total);
  // Floyd's method: each subset is as likely as any other.
  const picked = new Set<number>();
  for (let top = total - count; top < total; top++) {
    const pick = Number(crypto.getRandomValues(new BigUint64Array(1))[0] % BigInt(top + 1));
    picked.add(picked.has(pick) ? top : pick);
  }
  return Float64Array.from(picked).sort();
}

function* everyBelow(total: number): Generator<number> {
  for (let i = 0; i < total; i++) yield i;
}
