/**
 * 6.3.8: guesses the symbol from 1 to 128 places back.
 *
 * Each lag's hits on 32 symbols are one word, got from the symbols' bit planes. Only the lags whose hits
 * could take them to the top score are followed symbol by symbol.
 */
import type { Steps } from "../../base/steps.ts";
import { Guesses, Scoreboard } from "./prediction.ts";
import { inStretches, type Sequence } from "./sequence.ts";

const LAGS = 128;
/** The zero words before each plane, for lags that reach past the start. */
const MARGIN = LAGS / 32 + 1;

function countBits(word: number): number {
  word -= word >>> 1 & 0x55555555;
  word = (word & 0x33333333) + (word >>> 2 & 0x33333333);
  return Math.imul(word + (word >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** For each bit of a symbol, that bit of all symbols, first symbol lowest. */
function planesOf({ symbols, values }: Sequence): Int32Array[] {
  return Array.from({ length: 32 - Math.clz32(values - 1) }, (_, bit) => {
    const plane = new Int32Array(MARGIN + Math.ceil(symbols.length / 32) + 1);
    for (let i = 0; i < symbols.length; i++) {
      plane[MARGIN + (i >> 5)] |= (symbols[i] >> bit & 1) << i;
    }
    return plane;
  });
}

/** Sets bit j of hits[d - 1] where symbol `start + j` equals the one d places before it. */
function findHits(planes: Int32Array[], start: number, count: number, hits: Int32Array): void {
  const word = MARGIN + (start >> 5);
  hits.fill(-1 >>> 32 - count);
  for (let lag = start + 1; lag <= LAGS; lag++) {
    hits[lag - 1] &= lag - start < 32 ? -1 << lag - start : 0;
  }
  for (const plane of planes) {
    for (let lag = 1; lag <= LAGS; lag++) {
      const at = word + (-lag >> 5);
      const earlier = plane[at] >>> (-lag & 31) | plane[at + 1] << 1 << (lag - 1 & 31);
      hits[lag - 1] &= ~(plane[word] ^ earlier);
    }
  }
}

/** The estimate. */
export function* lag(sequence: Sequence): Steps<number> {
  const { length } = sequence.symbols;
  const planes = planesOf(sequence);
  const board = new Scoreboard(LAGS);
  const guesses = new Guesses();
  const hits = new Int32Array(LAGS);
  const rivals = new Int32Array(LAGS);
  yield* inStretches(0, length, (from, to) => {
    for (let start = from; start < to; start += 32) {
      const count = Math.min(32, to - start);
      findHits(planes, start, count, hits);
      let rivalCount = 0;
      for (let d = 0; d < LAGS; d++) {
        const score = board.scores[d] + countBits(hits[d]);
        if (score >= board.top) rivals[rivalCount++] = d;
        else board.scores[d] = score;
      }
      for (let j = 0; j < count; j++) {
        guesses.note(hits[board.leader] >>> j & 1);
        for (let r = 0; r < rivalCount; r++) board.score(rivals[r], hits[rivals[r]] >>> j & 1);
      }
    }
  });
  return guesses.entropy(length - 1, sequence.values);
}
