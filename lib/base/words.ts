/** Numbers as messages show them. */

/** 1234567.891 as "1,234,567.89". Done by hand because `Intl` is slow to start. */
export function commas(value: number): string {
  const [whole, fraction] = String(Number(value.toFixed(2))).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
}

/** "1 block", "2,000 blocks". */
export function counted(value: number, noun: string): string {
  return `${commas(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** A probability from its logarithm, in both bases: "2^-64 (5.4e-20)". */
export function probability(log2: number): string {
  const log10 = log2 * Math.log10(2);
  const exponent = Math.floor(log10 - Math.log10(0.995));
  const mantissa = Number((10 ** (log10 - exponent)).toFixed(1));
  return `2^${Number(log2.toFixed(2))} (${mantissa}e${exponent})`;
}

/** Bytes in the unit that suits them, rounded up to three figures: "1.5 GiB". */
export function byteSize(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const value = bytes / 1024 ** power;
  const step = value < 10 ? 100 : value < 100 ? 10 : 1;
  return `${Math.ceil(value * step) / step} ${units[power]}`;
}

/** What a caught value says. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A time in the unit that suits it, to two figures. */
export function duration(seconds: number): string {
  const units = [[365.25 * 86400, "years"], [86400, "days"], [3600, "h"], [60, "min"], [
    1,
    "s",
  ]] as const;
  const [size, unit] = units.find(([size]) => seconds >= (size > 1 ? 2 : 1) * size) ?? [1e-3, "ms"];
  const value = Number((seconds / size).toPrecision(2));
  return `${value < 1e4 ? commas(value) : value.toExponential(0).replace("+", "")} ${unit}`;
}
