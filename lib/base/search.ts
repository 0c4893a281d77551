/** The largest whole number in (low, high] at which `holds`, or `low`. `holds` never turns true again. */
export function lastWhere(low: number, high: number, holds: (value: number) => boolean): number {
  for (high = Math.floor(high); low < high;) {
    const middle = low + Math.ceil((high - low) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
