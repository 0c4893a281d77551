/** What products of slabs cost. bench/calibrate.ts measures the figures. */

/** The seconds for one product of slabs. */
export function productSeconds(degree: number): number {
  return 90e-9 + 4.2e-6 * (degree / 120) ** 1.65;
}

/** The cost of a product by an element of `length` bits, as a share of a full one. */
export function shortProductShare(length: number, degree: number): number {
  return length === 0 ? 0.03 : Math.min(1, (Math.max(length, 12) / degree) ** 0.6);
}
