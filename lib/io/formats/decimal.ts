/** Exact arithmetic on numbers as they are written in decimal, for `--step` and for long whole numbers. */
import { Fault } from "./fault.ts";

/** A decimal number. It captures the sign, the digits before and after the point, and the exponent. */
export const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Past this, a number with an exponent may have been rounded by the program that wrote it. */
const SURELY_EXACT = 2 ** 16;

/** A number as `digits` times ten to the `power`. */
function parts(text: string): { digits: bigint; power: number } {
  const [, sign, whole, fraction = "", exponent = "0"] = DECIMAL.exec(text)!;
  return { digits: BigInt(sign + whole + fraction), power: Number(exponent) - fraction.length };
}

const magnitude = (value: bigint): bigint => value < 0 ? -value : value;

/** Whether a number is many steps large, but has an exponent that makes its last digit worth ten or more. */
export function isCoarse(text: string, step: number): boolean {
  return /e/i.test(text) && Math.abs(Number(text)) >= SURELY_EXACT * step &&
    10 ** parts(text).power > 9 * step;
}

/** The refusal of such a number. */
export const lostDigits = (): Fault =>
  new Fault(
    "not exact to its last digit",
    "Save the numbers with all their digits, and with no exponent.",
  );

/** The value of a number, or nothing if it is not whole. Throws if its last digits may be missing. */
export function wholeValue(text: string): number | bigint | undefined {
  const { digits, power } = parts(text);
  const scale = 10n ** BigInt(Math.abs(power));
  if (power < 0 && digits % scale !== 0n) return undefined;
  const value = power < 0 ? digits / scale : digits * scale;
  const isLong = magnitude(value) > Number.MAX_SAFE_INTEGER;
  if (isLong && /[.e]/i.test(text) || isCoarse(text, 1)) throw lostDigits();
  return isLong ? value : Number(value);
}

/** The whole number nearest to value / step, and how far from it the quotient lies. A tie goes to the even one. */
export function nearestMultiple(
  value: number | bigint | string,
  step: number,
): [number | bigint, number] {
  const quotient = Number(value) / step;
  const distance = Math.abs(quotient - Math.round(quotient));
  if (Math.abs(quotient) < 2 ** 40 && distance < 0.49) return [Math.round(quotient), distance];

  const [a, b] = [parts(String(value)), parts(String(step))];
  const top = magnitude(a.digits) * 10n ** BigInt(Math.max(0, a.power - b.power));
  const bottom = b.digits * 10n ** BigInt(Math.max(0, b.power - a.power));
  const [below, rest] = [top / bottom, top % bottom];
  const nearest = below + BigInt(2n * rest + below % 2n > bottom);
  const share = Number(1000n * rest / bottom) / 1000;
  return [a.digits < 0 ? -nearest : nearest, Math.min(share, 1 - share)];
}
