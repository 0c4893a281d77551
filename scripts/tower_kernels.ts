/** Straight-line products in the tower of lib/engine/product/tower.ts, for kernels/product.ts. */
import { NU, spreadSize, times } from "../lib/engine/product/tower.ts";
import { Body, count } from "./straight_line.ts";

const WIDTHS = [8, 16, 32];
const SLAB = 16;

/** Planes, each loaded or summed when it is needed. */
type Operand = (() => string)[];

/** A factor: its one plane, or else t0, t1 and ν (t0 + t1), each made when it is needed. */
interface Factor {
  plane(): string;
  part(index: 0 | 1 | 2): Factor;
}

/** Where plane i of an element lies. One of 32 planes has its upper slab `gap` bytes on. */
const placeOf = (pointer: string, i: number): [string, number] =>
  i < SLAB ? [pointer, i] : [`${pointer} + gap`, i - SLAB];

const element = (body: Body, pointer: string, width: number): Operand =>
  count(width).map((i) => () => body.load(...placeOf(pointer, i)));

/** The sum of an operand's halves. */
function folded(body: Body, planes: Operand): Operand {
  const half = planes.length / 2;
  return count(half).map((i) => body.sum(planes[i](), planes[half + i]())).map((sum) => () => sum);
}

/** A factor that lies spread in memory, from plane `first` of `twiddle`. */
function spreadFactor(body: Body, width: number, first = 0): Factor {
  return {
    plane: () => body.load("twiddle", first),
    part: (index) => spreadFactor(body, width / 2, first + index * spreadSize(width / 2)),
  };
}

/** A factor that is spread on the way. */
function plainFactor(body: Body, planes: Operand): Factor {
  const half = planes.length / 2;
  return {
    plane: planes[0],
    part(index) {
      if (index < 2) return plainFactor(body, planes.slice(index * half, (index + 1) * half));
      const sums = folded(body, planes);
      const scaled = count(half).map((bit) =>
        body.sum(...sums.filter((_, i) => times(NU, 1 << i, half) >> bit & 1).map((sum) => sum()))
      );
      return plainFactor(body, scaled.map((plane) => () => plane));
    },
  };
}

/** Emits the planes of a t in order. Plane i of `a` is not read again once plane i is emitted. */
function product(body: Body, a: Operand, t: Factor, emit: (i: number, v: string) => void): void {
  if (a.length === 1) return emit(0, body.name(`v128.and(${a[0]()}, ${t.plane()})`));
  if (a.length === 4) a = a.map((plane) => plane()).map((held) => () => held);
  const half = a.length / 2;
  const shared: string[] = [];
  product(body, folded(body, a), t.part(2), (i, value) => shared[i] = value);
  for (const side of [0, 1] as const) {
    const part = a.slice(side * half, (side + 1) * half);
    product(body, part, t.part(side), (i, v) => emit(side * half + i, body.sum(v, shared[i])));
  }
}

function addTo(body: Body, pointer: string, i: number, value: string): string {
  const sum = body.sum(body.load(...placeOf(pointer, i)), value);
  body.store(...placeOf(pointer, i), sum);
  return sum;
}

/** a += t b and then b += a, or the inverse, for the pairs of a run. */
function butterflies(width: number, inverse: boolean): string {
  const body = new Body();
  const [a, b] = ["a", "b"].map((pointer) => element(body, pointer, width));
  body.lines.push("for (; a < end; a += stride, b += stride) {");
  if (inverse) a.forEach((plane, i) => addTo(body, "b", i, plane()));
  product(body, b, spreadFactor(body, width), (i, value) => {
    const sum = addTo(body, "a", i, value);
    if (!inverse) addTo(body, "b", i, sum);
  });
  body.lines.push("}");
  return body.export(`${inverse ? "inverse" : "forward"}${width}(${RUN})`);
}

/** sum += a b. */
function multiplyAdd(width: number): string {
  const body = new Body();
  const factor = plainFactor(body, element(body, "b", width));
  product(body, element(body, "a", width), factor, (i, value) => addTo(body, "sum", i, value));
  return body.export(`multiplyAdd${width}(sum: usize, a: usize, b: usize, gap: usize)`);
}

const RUN = "a: usize, b: usize, end: usize, stride: usize, gap: usize, twiddle: usize";

/** The source of the functions. */
export function towerKernels(): string {
  const cases = WIDTHS.map((width) =>
    `case ${width}: if (inverse) inverse${width}(a, b, end, stride, gap, twiddle);
      else forward${width}(a, b, end, stride, gap, twiddle); return;`
  );
  return [
    ...WIDTHS.flatMap((width) => [butterflies(width, false), butterflies(width, true)]),
    ...[16, 32].map(multiplyAdd),
    `export function butterflies(${RUN}, width: u32, inverse: bool): void {
      switch (width) { ${cases.join("\n")} }
      unreachable();
    }`,
  ].join("\n");
}
