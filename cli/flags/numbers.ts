/** Numbers as people write them: 65536, 65,536, 1e6, 2^20, 2^-64, 64Ki, 1MiB. */
import { InvalidArgumentError } from "commander";
import type { MonitorSpec } from "../../lib/base/types/plan.ts";
import type { SourceOptions } from "../../lib/io/formats/options.ts";

const SHAPES = "Write a number like 65536, 65,536, 0.5, 1e6, 2^20, 2**20, 2^-64, 64Ki or 1MiB.";

/** A number and its logarithm, which stays finite where the number is too small for a double. */
function parse(written: string): { value: number; log2: number } {
  const text = written.trim().replace(
    /^[1-9]\d{0,2}([,_]\d{3})+(?![\d,_])/,
    (whole) => whole.replace(/\D/g, ""),
  );
  const power = /^(\d+)(?:\^|\*\*)\(?([+-]?\d+(?:\.\d+)?)\)?$/.exec(text);
  const plain = /^(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))? ?(?:([KMGTP])i(B)?)?$/.exec(text);
  let value: number;
  let log2: number;
  if (power) {
    value = Number(power[1]) ** Number(power[2]);
    log2 = Math.log2(Number(power[1])) * Number(power[2]);
  } else if (plain) {
    const [, mantissa, exponent = "0", prefix, bytes] = plain;
    const scale = (prefix ? 10 + 10 * "KMGTP".indexOf(prefix) : 0) + (bytes ? 3 : 0);
    value = Number(`${mantissa}e${exponent}`) * 2 ** scale;
    log2 = value > 1e-300
      ? Math.log2(value)
      : Math.log2(Number(mantissa)) + Number(exponent) * Math.log2(10) + scale;
  } else throw new InvalidArgumentError(SHAPES);
  if (!Number.isFinite(value)) throw new InvalidArgumentError("That number is too large.");
  return { value, log2 };
}

/** Any number from 0 up, or a fraction such as 1/255. */
export function number(text: string): number {
  const [, top, bottom] = /^([^/]+)\/([^/]+)$/.exec(text) ?? [];
  const value = top ? parse(top).value / parse(bottom).value : parse(text).value;
  if (Number.isFinite(value)) return value;
  throw new InvalidArgumentError("A fraction cannot be divided by 0.");
}

/** A parser of whole numbers in a range. */
export function whole(
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): (text: string) => number {
  return (text) => {
    const value = number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const upTo = most === Number.MAX_SAFE_INTEGER ? "up" : `to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number from ${least} ${upTo}.`);
  };
}

/** A parser of whole numbers of bytes. Elsewhere 1KiB counts bits. */
export function wholeBytes(least: number, most?: number): (text: string) => number {
  return (text) => whole(least, most)(text.replace(/(?<=i)B\s*$/, ""));
}

/** The logarithm of a probability. */
export function log2Probability(text: string): number {
  const { log2 } = parse(text);
  if (Number.isFinite(log2) && log2 < 0) return log2;
  throw new InvalidArgumentError("It must lie between 0 and 1, like 1e-10 or 2^-64.");
}

/** FROM:TO, two whole numbers of which the first is the smaller. */
export function span(text: string): { from: number; to: number } {
  const ends = text.split(":");
  const [from, to] = ends.length === 2 ? ends.map(whole(0)) : [];
  if (from < to) return { from, to };
  throw new InvalidArgumentError("Write it as FROM:TO, where FROM is smaller than TO.");
}

/** I/N, with I from 1 to N. */
export function shard(text: string): { index: number; count: number } {
  const parts = text.split("/");
  const [index, count] = parts.length === 2 ? parts.map(whole(0, 2 ** 20)) : [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Write it as I/N, such as 2/8 for the second of eight parts.");
}

/** Bytes: 8GiB, 8G, 8GB (10^9 each), 512Mi or 2^33. */
export function byteCount(text: string): number {
  const [, figure, prefix, unit] = /^(.*?) ?(?:([KMGT])(iB?|B|))?$/i.exec(
    text.trim().replace(/(?<=\d) ?B$/, ""),
  )!;
  const scale = (unit?.toUpperCase() === "B" ? 1000 : 1024) **
    (prefix ? 1 + "KMGT".indexOf(prefix.toUpperCase()) : 0);
  const value = Math.floor(number(figure) * scale);
  if (value >= 1 && value <= Number.MAX_SAFE_INTEGER) return value;
  throw new InvalidArgumentError("Write it like 512MiB or 8GiB.");
}

/** Columns as in 2, 3,4, 9-32 or code. */
export function columns(text: string): SourceOptions["column"] {
  const list = text.split(",").flatMap((part): (number | string)[] => {
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    if (part.trim() && !first && !/^\s*[-+\d.]+\s*$/.test(part)) return [part.trim()];
    const [from, to] = [Number(first), Number(last)];
    if (from >= 1 && from <= to && to - from < 2 ** 16) {
      return Array.from({ length: to - from + 1 }, (_, i) => from + i);
    }
    throw new InvalidArgumentError(
      "Give column numbers like 2, 3,4 or 9-32, counting from 1. A column title or the name of a JSON field also works.",
    );
  });
  return list.length > 1 ? list : list[0];
}

/** LEVEL:LOWEST:HIGHEST, of which the last two may be negative. */
export function monitor(text: string): MonitorSpec {
  const [, level, lowest, highest, residual] =
    /^([^:]+):(-?\d+):(-?\d+)(?::([^:]+))?$/.exec(text) ?? [];
  if (level) {
    const three = { level: number(level), lowest: Number(lowest), highest: Number(highest) };
    return residual ? { ...three, residual: number(residual) } : three;
  }
  throw new InvalidArgumentError(
    "Write it as trevisan estimate --noise printed it, such as 150000:-1400:1380:90000.",
  );
}
