/** The longest product that the kernels have unrolled. */
export const LONGEST_UNROLLED = 24;

/** The unrolled size that Karatsuba's recursion ends at, and the planes of a slab. */
export function slabShape(degree: number): { base: number; planes: number } {
  let pieces = 1;
  while (degree > pieces * LONGEST_UNROLLED) pieces *= 2;
  const base = Math.ceil(degree / pieces);
  return { base, planes: base * pieces };
}
