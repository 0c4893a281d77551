import type { DesignSpec } from "../../base/types/plan.ts";

const orders = new Map<number, number>();

function isPrime(value: number): boolean {
  for (let factor = 2; factor * factor <= value; factor++) if (value % factor === 0) return false;
  return true;
}

/** q: the least prime, or the least power of two, that is at least the set size. */
export function fieldOrder(field: DesignSpec["field"], setSize: number): number {
  let order = Math.max(2, setSize);
  if (field === "gf2x") return 2 ** Math.ceil(Math.log2(order));
  // The planner asks for the same sizes again and again.
  if (orders.has(setSize)) return orders.get(setSize)!;
  while (!isPrime(order)) order++;
  orders.set(setSize, order);
  return order;
}
