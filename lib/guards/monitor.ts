/**
 * Stops a run if the noise of a generator fades or clips (docs/vacuum-noise.md). The check of the
 * claim sees only what can be compressed, so it would miss a laser that is weak, or that dies for a
 * moment.
 *
 * It adds up the squared differences of successive samples, which ignore offsets, drift and hum. It
 * does that over windows of several lengths: a short one sees a gap soon, and a long one sees a
 * small loss of power. A monitor with a fourth number also watches the shape of the signal, and
 * holds output back.
 */
import { bytesFor, type Chunk, copyBits } from "../base/bits.ts";
import type { MonitorSpec } from "../base/types/plan.ts";
import { commas } from "../base/words.ts";
import { Workspace } from "./check/workspace.ts";
import { refusal } from "./refusal.ts";
import { SIGNAL_WINDOW, SignalWindow } from "./signal.ts";

/** The lengths of the windows, in samples. Each begins at a multiple of its length. */
export const WINDOWS: readonly number[] = [128, 512, 2048, 8192, 32_768, 131_072];
const [SHORTEST] = WINDOWS;
/** Output is held back for up to so many samples. */
const LONGEST: number = WINDOWS.at(-1)!;
/** The share of the samples that may be clipped. */
export const MOST_CLIPPED = 0.001;
/**
 * A window fails where Chernoff's bound on the chance of that is 2^-64, if half of its samples are
 * independent.
 */
const EVIDENCE = 64 * Math.LN2;
/** The shortest windows that the kernel is given at once. */
const AT_ONCE = 64;

/** The x between two ends at which a rising function reaches 0. */
function rootOf(rising: (x: number) => number, low: number, high: number): number {
  for (let i = 0; i < 50; i++) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

/** A window of so many samples fails if its mean is below this share of the level. */
export function leastShare(samples: number): number {
  return rootOf((x) => EVIDENCE - samples / 4 * (x - 1 - Math.log(x)), 0, 1);
}

/** It also fails if more than this share of it is clipped. */
export function mostClipped(samples: number): number {
  const divergence = (x: number): number =>
    x * Math.log(x / MOST_CLIPPED) + (1 - x) * Math.log((1 - x) / (1 - MOST_CLIPPED));
  return rootOf((x) => samples / 2 * divergence(x) - EVIDENCE, MOST_CLIPPED, 1);
}

/** The monitor in words. */
export function describeMonitor({ level, lowest, highest, residual }: MonitorSpec): string {
  const shape = residual === undefined
    ? ""
    : `; the signal must stay Gaussian, with an unpredictable part of about ${
      commas(Number(Math.sqrt(residual).toPrecision(3)))
    } codes`;
  return `successive samples must differ by ${commas(Number(Math.sqrt(level).toPrecision(3)))} ` +
    `codes or more (root mean square), and few may reach ${commas(lowest)} or ` +
    `${commas(highest)}` + shape;
}

/**
 * Whether a monitor holds back the output of samples until every window that touches them has
 * passed.
 */
export function holdsBack(spec?: MonitorSpec): boolean {
  return spec?.residual !== undefined;
}

/** Of so many bits from the start that have not failed, those that no open window touches. */
export function passedBits(bits: number, sampleBits: number): number {
  return bits - bits % (LONGEST * sampleBits);
}

/** How many bits before a place in a stream the monitor looks back on at the most. */
export function monitorReach(sampleBits: number): number {
  return (LONGEST + SHORTEST) * sampleBits;
}

/** A window that is not yet whole, and its limits once it is. */
interface Window {
  samples: number;
  squares: number;
  clipped: number;
  readonly length: number;
  readonly leastSquares: number;
  readonly mostClipped: number;
}

/** Watches the samples of one run as they come. */
export class Monitor {
  readonly #workspace = Workspace.borrow();
  readonly #spec: MonitorSpec;
  readonly #width: number;
  readonly #lowFirst: boolean;
  readonly #windows: Window[];
  readonly #signal?: SignalWindow;
  readonly #state = this.#workspace.allocate(16);
  readonly #counts = this.#workspace.words(2 * AT_ONCE);
  readonly #squares = new Float32Array(this.#counts.buffer, this.#counts.byteOffset, 2 * AT_ONCE);
  /** The samples that have not been watched yet, and how many bits they have. */
  readonly #held: Uint8Array;
  #heldBits = 0;
  #watched = 0;
  /** The samples of the run before the first window that it judges. */
  #skipped = 0;
  #isCleared = false;

  constructor(spec: MonitorSpec, sampleBits: number, lowFirst = false) {
    const size = AT_ONCE * SHORTEST * sampleBits / 8;
    const at = this.#workspace.allocate(size + 32);
    this.#spec = spec;
    this.#width = sampleBits;
    this.#lowFirst = lowFirst;
    this.#held = this.#workspace.bytes.subarray(at, at + size);
    this.#windows = WINDOWS.map((length) => this.#windowOf(length));
    if (spec.residual !== undefined) {
      this.#signal = new SignalWindow(this.#workspace, spec.residual);
    }
  }

  /**
   * Makes a new monitor ready for a place in a stream. Returns the earlier place from which it
   * needs the stream's bits.
   */
  skipTowards(position: number): number {
    this.#skipped = passedBits(position, this.#width) / this.#width;
    // The first difference needs the sample before.
    this.#watched = Math.max(0, this.#skipped - SHORTEST);
    return this.#watched * this.#width;
  }

  #windowOf(length: number): Window {
    const leastSquares = leastShare(length) * this.#spec.level * length;
    return {
      samples: 0,
      squares: 0,
      clipped: 0,
      length,
      leastSquares,
      mostClipped: mostClipped(length) * length,
    };
  }

  /** Takes more bits. Throws if a window that ends in them fails. */
  add({ bytes, bits }: Chunk): void {
    if (this.#isCleared) throw new Error("the monitor has ended");
    const held = this.#held;
    const windowBits = SHORTEST * this.#width;
    for (let at = 0, count; at < bits; at += count) {
      // No call of the kernel goes past the end of a window of the signal.
      const room = 8 * held.length - this.#watched * this.#width % (8 * held.length);
      count = Math.min(bits - at, room - this.#heldBits);
      // Whole bytes replace the old ones, and anything else needs zeros to go into.
      if ((this.#heldBits | at | count) % 8) {
        held.fill(0, bytesFor(this.#heldBits), bytesFor(this.#heldBits + count));
      }
      copyBits(held, this.#heldBits, bytes, at, count);
      const windows = Math.floor((this.#heldBits += count) / windowBits);
      if (windows === 0) continue;
      this.#watch(windows);
      held.copyWithin(0, windows * windowBits / 8, bytesFor(this.#heldBits));
      this.#heldBits -= windows * windowBits;
    }
  }

  #watch(count: number): void {
    const { lowest, highest } = this.#spec;
    const centre = Math.ceil((lowest + highest) / 2);
    this.#workspace.kernels.watch(
      this.#counts.byteOffset,
      this.#state,
      this.#held.byteOffset,
      count,
      this.#width,
      Number(this.#lowFirst),
      centre,
      lowest - centre,
      highest - centre,
      this.#signal?.end ?? 0,
    );
    if (this.#watched < this.#skipped) return void (this.#watched = this.#skipped);
    for (let i = 0; i < count; i++) {
      let [squares, clipped, samples] = [this.#squares[2 * i], this.#counts[2 * i + 1], SHORTEST];
      this.#watched += SHORTEST;
      // A window that is whole goes into the next longer one.
      for (const window of this.#windows) {
        squares = window.squares += squares;
        clipped = window.clipped += clipped;
        if ((samples = window.samples += samples) < window.length) break;
        this.#judge(window);
        window.squares = window.clipped = window.samples = 0;
      }
    }
    if (this.#signal && (this.#signal.count += count * SHORTEST) === SIGNAL_WINDOW) {
      this.#judgeSignal();
    }
  }

  #where(samples: number): string {
    return `in samples ${commas(this.#watched - samples + 1)} to ${commas(this.#watched)}`;
  }

  #judgeSignal(): void {
    const samples = this.#signal?.count;
    const fault = samples && this.#signal!.takeFault();
    if (!fault) return;
    throw refusal(
      `the monitor finds another signal than the one that was measured ${this.#where(samples)}`,
      `: ${fault}. Look for interference, an amplifier that oscillates or saturates, a slower detector, or a change in the light. If the change is meant, estimate again.`,
    );
  }

  #judge({ samples, squares, clipped, leastSquares, mostClipped }: Window): void {
    if (squares >= leastSquares && clipped <= mostClipped) return;
    const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
    const where = this.#where(samples);
    throw clipped > mostClipped
      ? refusal(
        `the monitor finds clipping ${where}`,
        `: ${percent(clipped / samples)} of them reach the ends of the signal's usual range. ` +
          "Check the gain and the offset in front of the ADC.",
      )
      : refusal(
        `the monitor finds too little noise ${where}`,
        `: it has ${percent(squares / samples / this.#spec.level)} of the power that the ` +
          "entropy claim needs. The laser may be off or weak. Check it, and check that the " +
          "samples are read as they were for the estimate.",
      );
  }

  /** At the end of the input, judges the windows that have been begun. */
  end(): void {
    const sums = { samples: 0, squares: 0, clipped: 0 };
    for (const window of this.#windows) {
      for (const name of ["samples", "squares", "clipped"] as const) sums[name] += window[name];
      if (window.samples > 0) this.#judge({ ...this.#windowOf(sums.samples), ...sums });
    }
    this.#judgeSignal();
  }

  /** Forgets all that it has seen, and ends it. */
  clear(): void {
    if (!this.#isCleared) this.#workspace.giveBack();
    this.#isCleared = true;
  }
}
