/**
 * Which codes to work out for a span. This trades time against missed faults and has no part in the
 * proof: leaving a code out can make the check miss a fault, and never makes it refuse a true
 * claim.
 *
 * At the start, and then now and again, a search looks at the whole tape for a period or a
 * predictor, and what wins is kept for the spans up to the next search. Each of those gets a quick
 * look at its last few samples. A fault may lie anywhere in a span, so the code of patches.ts and
 * the gauge cover all of it. If either suggests a fault, the look covers all of it too.
 *
 * A healthy source that is not uniform would make that look try several codes, every time and in
 * vain. So for such a source the search also takes a reading of the gauge, and the look is left out
 * while a span reads alike. All that a block inherits depends only on the span of the latest search
 * and the tape before it.
 *
 * In a block of several spans, what each span saves counts. A search that _skims_ does not work
 * that out for a span that reads alike, but takes it to have lost half of its slack. Such a length
 * is no code, so it can only raise a doubt, which a search that does not skim must settle. The gauge
 * cannot see a period, so each span of such a block also gets a short autocorrelation.
 */
import { Autocorrelation, CHANCE_PROMINENCE, LONGEST_PERIOD } from "./autocorrelation.ts";
import { Gauge, isLike, type Reading, type Scale } from "./gauge.ts";
import { type Coded, type Patched, Patches } from "./patches.ts";
import { type Code, findingOf, LONGEST_LAG, SpanCodes, type View } from "./span_codes.ts";
import type { Tape } from "./tape.ts";
import { SPAN_BITS, type Workspace } from "./workspace.ts";
import { type Claim, limitOf } from "./block_codes.ts";

/**
 * Searches come each time the run has doubled, and at least this often, or in a long block after a
 * 64th more.
 */
const SEARCH_BITS = 6 * SPAN_BITS;
/** How far back the quick look seeks a lag of any number of bits. A search goes twice as far. */
const QUICK_LAG = 1024;
/** The fewest samples that a predictor is fitted to, and what a search takes. */
const FEWEST_FITTED = 24;
const SEARCH_FITTED = 1024;

/** Unless its span has a period, a search that skims first tries only so many bits at its end. */
const SKIMMED_BITS = 2 ** 14;

/**
 * The gauge needs this many samples in a span. Its reading at a search takes at least so many bits.
 */
const FEWEST_GAUGED = 64;
const REFERENCE_BITS = 2 ** 14;
/**
 * A span's code varies by about a bit times the root of its samples. It must stay this many times
 * that above the claim.
 */
const LEAST_SLACK = 4;

/** A span may have a new period if the prominence of its best lag has risen by this much. */
const PROMINENCE_RISE = 6;

/** More bytes agree than by chance if they are this many deviations above it. */
const CHANCE_DEVIATIONS = 5;

/** Plain bytes. */
export const BYTES: View = { width: 8, swapped: false };
/** The words that plain bytes may hold. The quick look takes the first two. */
export const WORDS: readonly View[] = [
  { width: 16, swapped: true },
  { width: 16, swapped: false },
  { width: 24, swapped: true },
  { width: 32, swapped: true },
];

interface Candidate {
  readonly code: Code;
  /** The guess at its bits for one bit of the span. */
  readonly rate: number;
}

/** What a search found of a source that compresses, but not enough. */
interface Steady {
  readonly scale: Scale;
  readonly reading: Reading;
  /** The bits per sample by which it stayed above its share of the claim. */
  readonly slack: number;
  /** The codes that are still worked out for each span. */
  readonly codes: readonly Code[];
}

/** Where the search after one at `position` is due. */
function searchAfter(position: number, blockBits: number): number {
  const interval = Math.max(SEARCH_BITS, position % blockBits / 64);
  const due = position + Math.min(position || 1, interval);
  // A search in a later block is at its start, where another thread can take over.
  const isLater = due >= position - position % blockBits + blockBits;
  return isLater && blockBits > SPAN_BITS ? due - due % blockBits : due;
}

/** The latest block up to this one that begins with a search. Blocks are counted from 0. */
export function latestSearch(block: number, blockBits: number): number {
  for (let latest = 0;;) {
    const step = Math.ceil(searchAfter(latest * blockBits, blockBits) / blockBits) - latest;
    if (latest + step > block) return latest;
    if (latest * blockBits >= SEARCH_BITS) return block - (block - latest) % step;
    latest += step;
  }
}

/** The most blocks from one that begins with a search up to the next. */
export function searchInterval(blockBits: number): number {
  return Math.ceil(SEARCH_BITS / blockBits);
}

const byRate = (a: Candidate, b: Candidate): number => a.rate - b.rate;
const predictor = (view: View, order: number): Code => ({ kind: "predicted", view, lag: order });

/**
 * The bits of the quick look, and the bytes that a search holds against those at each lag. A claim
 * far below the block's length only falls to a gross fault, which few of either show.
 */
function effortAt(rate: number): { quickBits: number; probes: number } {
  if (rate <= 0.55) return { quickBits: 256, probes: 96 };
  return rate <= 0.75 ? { quickBits: 768, probes: 192 } : { quickBits: 1536, probes: 384 };
}

/** Finds a short code for one span after another. */
export class CodeSearch {
  /** Whether the latest span had only the quick look, and that found nothing. */
  looksPlain = false;
  /** Whether the gauge found the latest span to be like that of the last search. */
  looksSteady = false;
  readonly #workspace: Workspace;
  readonly #tape: Tape;
  readonly #codes: SpanCodes;
  readonly #autocorrelation: Autocorrelation;
  readonly #bytes: number;
  /** The bits for one bit below which a span's code is of use. */
  readonly #rate: number;
  readonly #effort: ReturnType<typeof effortAt>;
  /** The stated samples, unless they are bits, bytes or too wide. */
  readonly #stated?: View;
  readonly #views: readonly View[];
  readonly #quick: readonly Code[];
  readonly #blockBits: number;
  /** The length below which a block's code refutes the claim, for one bit. */
  readonly #limitRate: number;
  /** Whether these are a stream's blocks, and have several spans each. */
  readonly #hasSpans: boolean;
  readonly #skims: boolean;
  readonly #gauge: Gauge;
  readonly #patches: Patches;
  #kept: Code[] = [];
  /** Set while `#kept` is from a suspect span. The next block does not inherit that. */
  #keptBefore?: Code[];
  #steady?: Steady;
  /** The prominence of the best lag in the span of the latest search. */
  #prominence = Infinity;
  #nextSearch = 0;

  constructor(
    workspace: Workspace,
    tape: Tape,
    claimed: Claim,
    sampleBits: number,
    { isStream, skims }: { isStream: boolean; skims: boolean },
  ) {
    const { inputBits: blockBits, minEntropy: claim } = claimed;
    const spanBits = Math.min(SPAN_BITS, blockBits);
    const isWord = sampleBits !== 8 && sampleBits >= 2 && sampleBits <= 32;
    const stated = this.#stated = isWord ? { width: sampleBits, swapped: false } : undefined;
    const words = sampleBits === 8 ? WORDS : stated ? [stated] : [];
    const narrowest = Math.min(8, stated?.width ?? 8);
    this.#workspace = workspace;
    this.#tape = tape;
    this.#blockBits = blockBits;
    // A span of a longer block must help to make up for the others, however little it saves.
    this.#rate = blockBits <= SPAN_BITS ? claim / blockBits : 1;
    this.#effort = effortAt(claim / blockBits);
    this.#codes = new SpanCodes(workspace, tape, Math.max(spanBits, 2 * LONGEST_LAG), narrowest);
    this.#limitRate = limitOf(claimed) / blockBits;
    this.#hasSpans = isStream && blockBits > SPAN_BITS;
    this.#skims = skims && this.#hasSpans;
    this.#gauge = new Gauge(workspace, tape, Math.max(spanBits, REFERENCE_BITS) / narrowest);
    this.#patches = new Patches(workspace, tape, sampleBits);
    this.#autocorrelation = new Autocorrelation(workspace);
    this.#bytes = workspace.allocate(SPAN_BITS / 8 + LONGEST_PERIOD + 64);
    this.#views = [BYTES, ...words];
    const steps = (view: View, lags: number[]): Code[] => [
      { kind: "placed", view, lag: 1 },
      ...lags.map((lag): Code => ({ kind: "stepped", view, lag })),
    ];
    this.#quick = [
      ...steps(BYTES, [1, 4]),
      ...stated ? steps(stated, [1, 2]) : [],
      ...this.#views.slice(0, 3).map((view) => predictor(view, 4)),
    ];
  }

  /**
   * Guesses at a code from the last `bits` bits, and adds it and its kin if they are below the bar.
   */
  #consider(candidates: Candidate[], code: Code, bits: number, bar: number): void {
    const { kind, view } = code;
    const samples = kind === "predicted"
      ? Math.min(SEARCH_FITTED, Math.max(FEWEST_FITTED, code.lag * bits >> 8))
      : Math.max(FEWEST_FITTED, Math.floor(bits / Math.max(8, view.width)));
    const { start, end } = this.#tape;
    const most = Math.floor(Math.min(this.#tape.known, Math.max(bits, end - start)) / view.width);
    const rate = this.#codes.guess(code, Math.min(samples, most));
    if (kind === "predicted") {
      // A longer predictor often gains about a bit more.
      const hope = rate < 1 - 1 / view.width ? rate - 1 / view.width : 1;
      if (hope < bar) candidates.push({ code, rate: hope });
      return;
    }
    if (rate < bar) candidates.push({ code, rate });
    if (kind !== "placed" || view !== BYTES || code.lag > 1) return;
    // A chain knows the first bits of a byte too, from the byte before.
    const chained = rate < 0.9 ? rate - 1 / 8 : rate;
    if (chained < bar) candidates.push({ code: { ...code, kind: "chained" }, rate: chained });
  }

  #considerEcho(candidates: Candidate[], bits: number, most: number, bar: number): void {
    const lag = this.#tape.closestLag(Math.max(1, Math.min(16, bits >> 9)), most);
    if (lag) this.#consider(candidates, { kind: "echoed", view: BYTES, lag }, bits, bar);
  }

  /** Copies the last whole bytes of the tape, up to so many bits. Returns their count. */
  #latestBytes(bits: number): number {
    const tape = this.#tape;
    const end = tape.end - (tape.position + tape.end - tape.start) % 8;
    const length = Math.min(bits, tape.known - (tape.end - end)) >> 3;
    this.#workspace.kernels.readBytes(this.#bytes, tape.at, end - 8 * length, length);
    return length;
  }

  /** How far the best lag stands out, anywhere in a span of so many bits. */
  #prominenceOf(bits: number): number {
    const length = this.#latestBytes(bits + 8 * LONGEST_PERIOD);
    const period = this.#stated?.width ?? 12;
    return this.#autocorrelation.prominence(this.#bytes, length, this.#effort.probes / 2, period);
  }

  /** The codes for the periods that the tape's last 32 KiB suggest, most promising first. */
  #periodic(bar: number): Candidate[] {
    const length = this.#latestBytes(SPAN_BITS);
    const candidates: Candidate[] = [];
    for (
      const lag of this.#autocorrelation.likelyLags(this.#bytes, length, this.#effort.probes)
    ) {
      const codes: Code[] = [
        { kind: "stepped", view: BYTES, lag },
        { kind: "echoed", view: BYTES, lag: 8 * lag },
      ];
      const view = this.#stated;
      if (view && 8 * lag % view.width === 0) {
        codes.push({ kind: "stepped", view, lag: 8 * lag / view.width });
      }
      // Two periods show a buffer that is sent twice, wherever in it the span ends.
      const bits = Math.min(8 * (length - lag), Math.max(2 ** 14, 16 * lag));
      for (const code of codes) this.#consider(candidates, code, bits, bar);
    }
    const [best] = candidates.sort(byRate);
    if (best?.code.kind !== "stepped") return candidates.slice(0, 2);
    return [...candidates.slice(0, 2), { ...best, code: { ...best.code, kind: "placed" } }];
  }

  #shortestOf(codes: readonly Code[]): { bits: number; code?: Code } {
    let best: { bits: number; code?: Code } = { bits: this.#tape.end - this.#tape.start };
    for (const [i, code] of codes.entries()) {
      const bits = codes.indexOf(code) < i ? Infinity : this.#codes.length(code);
      if (bits < best.bits) best = { bits, code };
    }
    return best;
  }

  #search(bits: number, keptBar: number, seeksPeriods = true): { bits: number; code?: Code } {
    const probeBits = Math.min(bits, SPAN_BITS / 4);
    const bar = Math.min(0.995, this.#rate + 0.25);
    const candidates: Candidate[] = [];
    const longer = this.#views.map((view) => predictor(view, 16));
    for (const code of [...this.#quick, ...longer]) {
      this.#consider(candidates, code, probeBits, bar);
    }
    this.#considerEcho(candidates, probeBits, 2 * QUICK_LAG, bar);
    const periodic = seeksPeriods ? this.#periodic(Math.min(0.98, bar)) : [];
    const best = this.#shortestOf(
      [...candidates.sort(byRate).slice(0, 6), ...periodic].map(({ code }) => code),
    );
    // A period may not show in every span, so its code is kept on the strength of the guess.
    const period = periodic.slice(0, 1).filter(({ rate }) => rate < keptBar).map(({ code }) =>
      code
    );
    this.#kept = best.code && best.bits < keptBar * bits ? [best.code, ...period] : period;
    this.#steady = candidates.length
      ? this.#steadyState(bits, best, periodic[0], keptBar)
      : undefined;
    return best;
  }

  /**
   * The samples that the gauge reads. Plain bytes are taken as words if those are clearly easier to
   * predict.
   */
  #gaugedView(bits: number): View {
    if (this.#stated || this.#views.length === 1) return this.#stated ?? BYTES;
    const rates = this.#views.map((view) =>
      this.#codes.guess(
        predictor(view, 4),
        Math.min(SEARCH_FITTED, Math.floor(bits / view.width) - 1),
      )
    );
    return this.#views[rates.findIndex((rate) => rate <= Math.min(...rates) + 0.03)];
  }

  /**
   * What to hold later spans against, if the quick look would be busy and the claim has room to
   * spare.
   */
  #steadyState(
    bits: number,
    best: { bits: number; code?: Code },
    period: Candidate | undefined,
    bar: number,
  ): Steady | undefined {
    const referenceBits = Math.min(this.#tape.known, Math.max(bits, REFERENCE_BITS));
    const view = this.#gaugedView(referenceBits);
    const count = bits / view.width;
    if (count < FEWEST_GAUGED) return undefined;
    const { reading, scale } = this.#gauge.reference(referenceBits, view);
    const gauged = Math.min(reading.values, reading.level - reading.gain);
    // A code for a few samples is long for its weights, which a whole span would hardly feel.
    const least = Math.min(best.bits / count, this.#skims ? gauged : reading.values);
    const slack = least - this.#limitRate * view.width;
    const isBusy = gauged / view.width < Math.min(0.97, bar + 0.2);
    if (!isBusy || slack * Math.sqrt(count) < LEAST_SLACK) return undefined;
    // A code must run if it sees what the gauge does not. In a longer block, every span's saving
    // counts.
    const unseen = gauged - slack / 4;
    const counts = this.#blockBits > SPAN_BITS && !this.#skims;
    const runsBest = best.code && (counts || best.bits / count < unseen);
    const runsPeriod = period && period.rate * view.width < unseen;
    return {
      scale,
      reading,
      slack,
      codes: [...runsBest ? [best.code!] : [], ...runsPeriod ? [period.code] : []],
    };
  }

  #probeBits(bits: number): number {
    return Math.min(bits, Math.max(bits >> 6, this.#effort.quickBits));
  }

  /**
   * The look at a span that reads as the last search's did, if it does. The gauge cannot see an
   * echo.
   */
  #steadyLook(bits: number, bar: number): { bits: number; code?: Code } | undefined {
    if (!this.#steady) return undefined;
    const { scale, reading, slack, codes } = this.#steady;
    const count = bits / scale.view.width;
    if (
      count < FEWEST_GAUGED || !isLike(this.#gauge.read(bits, scale), reading, slack, count)
    ) return undefined;
    const echoes: Candidate[] = [];
    // A skim has no use for a code that is no shorter than the healthy source's.
    const useful = this.#skims ? this.#limitRate + slack / scale.view.width : 1;
    this.#considerEcho(echoes, this.#probeBits(bits), QUICK_LAG, Math.min(bar, useful));
    // A fault that an earlier span of the block had may go on into this one.
    const earlier = this.#keptBefore ? this.#kept : [];
    const best = this.#shortestOf([...codes, ...earlier, ...echoes.map(({ code }) => code)]);
    if (!this.#skims) return best;
    return { ...best, bits: Math.min(best.bits, this.#limitRate * bits + count * slack / 2) };
  }

  /**
   * Whether so many bytes agree that a code for their values could be of use. Its rate is at least
   * their collision entropy.
   */
  #isSkewed({ bytes, equal }: Patched, bar: number): boolean {
    const byChance = bytes / 256;
    return equal >
      Math.max(byChance + CHANCE_DEVIATIONS * Math.sqrt(byChance), bytes * 2 ** (-8 * bar));
  }

  #quickLook(
    bits: number,
    bar: number,
    probeBits = this.#probeBits(bits),
  ): { bits: number; code?: Code } {
    const candidates: Candidate[] = [];
    for (const code of this.#quick) this.#consider(candidates, code, probeBits, bar);
    this.#considerEcho(candidates, probeBits, QUICK_LAG, bar);
    if (candidates.length + this.#kept.length === 0) return { bits };
    const chosen = candidates.sort(byRate).slice(0, this.#rate < 1 ? 4 : 2).flatMap(({ code }) =>
      code.kind === "predicted" ? [code, predictor(code.view, 16)] : code
    );
    return this.#shortestOf([...this.#kept, ...chosen]);
  }

  /** The shortest code that it finds for the span that the tape ends with. */
  shortest(): Coded {
    const { start, end, position } = this.#tape;
    const isDue = position >= this.#nextSearch;
    if (this.#keptBefore && (isDue || position % this.#blockBits === 0)) {
      [this.#kept, this.#keptBefore] = [this.#keptBefore, undefined];
    }
    if (isDue) this.#nextSearch = searchAfter(position, this.#blockBits);
    // A probe's guess can be too high, so the bar lies somewhat above the claim.
    const bar = Math.min(0.97, this.#rate + 0.1);
    const prominence = this.#hasSpans ? this.#prominenceOf(end - start) : 0;
    const hasPeriod = prominence > CHANCE_PROMINENCE;
    if (isDue) this.#prominence = prominence;
    const hasNewPeriod = hasPeriod && prominence > this.#prominence + PROMINENCE_RISE;
    const skims = this.#skims && end - start > SKIMMED_BITS && !hasPeriod;
    if (isDue && skims) {
      this.#tape.within(SKIMMED_BITS, () => this.#search(SKIMMED_BITS, bar, false));
    }
    const steady = isDue && !skims || hasNewPeriod ? undefined : this.#steadyLook(end - start, bar);
    const searches = isDue && !steady;
    let best = searches
      ? this.#search(end - start, bar)
      : steady ?? this.#quickLook(end - start, bar);
    const patched = this.#patches.code();
    // A span that the gauge finds unlike the others may have its fault anywhere.
    const isSuspect = !searches && !steady &&
      (!!this.#steady || hasNewPeriod || this.#isSkewed(patched, bar));
    if (isSuspect && best.bits >= this.#limitRate * (end - start)) {
      const whole = this.#quickLook(end - start, bar, end - start);
      if (whole.bits < best.bits) best = whole;
    }
    // Each span's saving counts there, and the next search may be too late for this block.
    if (isSuspect && this.#hasSpans && (this.#steady || hasNewPeriod)) {
      const [kept, state] = [this.#kept, this.#steady];
      const found = this.#search(end - start, bar);
      this.#keptBefore ??= kept;
      this.#steady = state;
      if (found.bits < best.bits) best = found;
    }
    this.looksSteady = !!steady;
    this.looksPlain = !searches && !steady && !best.code && !isSuspect;
    // Where another code refutes the claim too, its finding says more.
    const finding = best.code && findingOf(best.code);
    if (patched.bits >= best.bits) return { bits: best.bits, finding: finding ?? "" };
    return {
      bits: patched.bits,
      finding: finding && best.bits < this.#limitRate * (end - start) ? finding : patched.finding,
    };
  }
}
