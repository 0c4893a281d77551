/**
 * What happens to each number that is picked from a table, whatever container it came from:
 * `--step`, `--shift`, `--differences` and `--keep-low`, in that order. The result is one sample.
 */
import { firstGiven, option, spelled } from "../../base/options/spelling.ts";
import { counted } from "../../base/words.ts";
import type { BitWriter } from "./bit_writer.ts";
import { isCoarse, lostDigits, nearestMultiple, wholeValue } from "./decimal.ts";
import { Fault } from "./fault.ts";
import { fractionAdvice } from "./grid.ts";
import type { ReadOptions } from "./options.ts";
import { PACKED_BITS, type Words } from "./packing/packing.ts";
import { misfitAdvice } from "./width_advice.ts";

/** The most bits that go to the writer at once. */
const GROUP = 24;
/** A value is off the grid if it is this share of a step from the nearest multiple. */
const OFF_GRID = 0.25;
/** It is time for a warning when this many are, and they are more than one in a hundred. */
const TELLING_COUNT = 8;

/** A number of a table. A string is a number in decimal, as it was written. */
export type Value = number | bigint | string;

/** A number that does not fit in a sample. */
export class Misfit extends Fault {
  /** The finding, for the number as the file has it. */
  readonly findingFor: (given: number | bigint) => string;

  constructor(findingFor: Misfit["findingFor"], value: number | bigint, advice?: string) {
    super(findingFor(value), advice);
    this.findingFor = findingFor;
  }
}

function turned(value: number, bits: number): number {
  let result = 0;
  for (let i = 0; i < bits; i++) result = result << 1 | value >> i & 1;
  return result;
}

/** Turns numbers into samples of a fixed width. A negative one is written in two's complement. */
export class Steps {
  /** The numbers so far, including one that was refused. */
  count = 0;
  /** Gives some numbers of the file, for advice to be tried on. */
  nearby: () => readonly number[] = () => [];
  readonly #out: BitWriter;
  readonly #bits: number;
  readonly #options: ReadOptions;
  readonly #lowFirst: boolean;
  /** 2^(bits - 1), where the signed and the unsigned reading differ. */
  readonly #half: number;
  readonly #divisor: number;
  #previous?: number | bigint;
  /** The first number that showed whether the file is signed. */
  #outlier?: number | bigint;
  /** A number from `#least` to below `#beyond` is known to fit. */
  #least: number;
  #beyond: number;
  #offGrid = 0;
  /** Those of them that lie midway between two multiples. */
  #midway = 0;
  #round = 0;
  #hasWarned = false;

  constructor(out: BitWriter, bits: number, options: ReadOptions) {
    this.#out = out;
    this.#bits = bits;
    this.#options = options;
    this.#lowFirst = options.bitOrder === "lsb";
    this.#divisor = 2 ** (options.shift ?? 0);
    this.#half = 2 ** (bits - 1);
    [this.#least, this.#beyond] = options.keepLow ? [-Infinity, Infinity] : [0, this.#half];
  }

  /** Takes the next number. Throws a `Fault` whose message can follow "the value is". */
  take(given: Value): void {
    this.count++;
    const value = this.#stepped(given);
    if (value === undefined) return;
    if (!(value >= this.#least && value < this.#beyond)) this.#assertFits(value);
    this.#write(value);
  }

  /** Takes many numbers. Those that need at most a shift, and are known to fit, go straight to the writer. */
  takeAll(numbers: Words | (number | bigint)[]): void {
    const { step, shift = 0, differences } = this.#options;
    const bits = this.#bits;
    const isDirect = !Array.isArray(numbers) && !(step || differences || this.#lowFirst) &&
      bits <= PACKED_BITS && shift + bits <= 8 * numbers.BYTES_PER_ELEMENT;
    for (let at = 0; at < numbers.length; at++) {
      if (isDirect) {
        const count = this.#out.writeAll(numbers.subarray(at), {
          shift,
          bits,
          least: this.#least,
          beyond: this.#beyond,
        });
        this.count += count;
        if ((at += count) === numbers.length) return;
      }
      this.take(numbers[at]);
    }
  }

  /** A number after the steps. The first one gives nothing if differences are taken. */
  #stepped(given: Value): number | bigint | undefined {
    const { step, shift, differences } = this.#options;
    let value = step
      ? this.#divided(given, step)
      : typeof given === "string"
      ? wholeValue(given)
      : given;
    if (value === undefined || typeof value === "number" && !Number.isInteger(value)) {
      throw new Fault("not a whole number", fractionAdvice());
    }
    if (shift) {
      value = typeof value === "number"
        ? Math.floor(value / this.#divisor)
        : value >> BigInt(shift);
    }
    if (!differences) return value;
    const previous = this.#previous;
    this.#previous = value;
    if (previous === undefined) return undefined;
    const quick = typeof value === "number" && typeof previous === "number"
      ? value - previous
      : NaN;
    return Number.isSafeInteger(quick) ? quick : BigInt(value) - BigInt(previous);
  }

  /** Is called after the last number. */
  end(): void {
    this.#warnOfGrid(1);
  }

  #divided(given: Value, step: number): number | bigint {
    // One number may happen to end in zeros, but many in a row have been rounded.
    const isRound = typeof given === "string" && isCoarse(given, step);
    this.#round = isRound ? this.#round + 1 : 0;
    if (isRound && (this.#round > TELLING_COUNT || isCoarse(given, Math.max(1, step)))) {
      throw lostDigits();
    }
    const [multiple, distance] = nearestMultiple(given, step);
    if (distance > OFF_GRID) {
      this.#offGrid++;
      this.#midway += Number(distance > 0.45);
      this.#warnOfGrid(TELLING_COUNT);
    }
    return multiple;
  }

  #warnOfGrid(least: number): void {
    if (this.#hasWarned || this.#offGrid < least || 100 * this.#offGrid <= this.count) return;
    this.#hasWarned = true;
    const { step, shift = 0, onWarning } = this.#options;
    onWarning?.(
      this.#midway === this.count && this.count >= TELLING_COUNT
        ? `its values lie midway between the multiples of the step, ${step}, so rounding merges ` +
          `neighbours. The step is right, but the grid is offset by half of it. Use ` +
          `${spelled({ step: step! / 2, shift: shift + 1 })} instead.`
        : `${this.#offGrid} of its first ${counted(this.count, "value")} are not near a multiple ` +
          `of the step, ${step}. Check the step: rounding to the wrong one changes the samples and their entropy.`,
    );
  }

  /** A file is signed or unsigned as a whole, because in 8 bits -56 and 200 would be the same sample. */
  #assertFits(value: number | bigint): void {
    const { role, sampleBits, step, shift, differences } = this.#options;
    const size = counted(this.#bits, "bit");
    const isStated = role === "input" && !!sampleBits;
    const last = firstGiven({ differences, shift: shift || undefined, step });
    const after = last ? ` (it becomes ${value} after ${last})` : "";
    if (value >= 2 * this.#half || value < (isStated ? -this.#half : 0)) {
      throw new Misfit(
        (given) =>
          `${(last ? value : given) < 0 ? "too far below zero" : "too large"} for ${size}${after}`,
        value,
        isStated ? misfitAdvice(this.nearby(), this.#bits, this.#options) : undefined,
      );
    }
    const other = this.#outlier;
    this.#outlier = value;
    [this.#least, this.#beyond] = value < 0 ? [-this.#half, this.#half] : [0, 2 * this.#half];
    if (other === undefined) return;
    const areSigns = this.#bits === 1 && !last &&
      this.nearby().every((each) => Math.abs(each) === 1);
    throw new Fault(
      `out of range beside the earlier ${other}${after}`,
      areSigns
        ? `For outcomes of -1 and +1, add ${option("shift", 1)}, which reads them as 1 and 0.`
        : `With ${size}, two such values could give the same sample. Give a larger width.`,
    );
  }

  #write(value: number | bigint): void {
    const bits = this.#bits;
    for (let done = 0; done < bits; done += GROUP) {
      const size = Math.min(GROUP, bits - done);
      const below = this.#lowFirst ? done : bits - done - size;
      const group = typeof value === "number"
        ? (below ? Math.floor(value / 2 ** below) : value) & (1 << size) - 1
        : Number(BigInt.asUintN(size, value >> BigInt(below)));
      this.#out.write(this.#lowFirst ? turned(group, size) : group, size);
    }
  }
}

/** What the summary says of these steps. */
export function describeSteps(
  { step, shift, differences, keepLow, bitOrder }: ReadOptions,
): string {
  return [
    step && `in steps of ${step}`,
    shift && `shifted by ${shift}`,
    differences && "as differences",
    keepLow && "low bits kept",
    bitOrder === "lsb" && "lowest bit first",
  ].map((note) => note ? `, ${note}` : "").join("");
}

/** The samples that so many numbers give. */
export function samplesAmong(numbers: number, { differences }: ReadOptions): number {
  return Math.max(0, numbers - Number(!!differences));
}
