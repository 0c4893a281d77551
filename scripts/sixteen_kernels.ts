/** Straight-line code for the parts of the long product that are a fixed map on 16 planes. */
import { basisSteps, type Direction, DIRECTIONS } from "../lib/engine/product/basis.ts";
import { cantor, times } from "../lib/engine/product/tower.ts";
import { Body, count } from "./straight_line.ts";

/** Plane `to` += plane `from`. A map is a list of these, and its inverse the same list backwards. */
type Addition = readonly [to: number, from: number];
/** A pointer, and planes from it. */
type Place = (plane: number) => [string, number];

/** The change of basis of 16 coefficients, step by step as in kernels/taylor.ts. */
function basisChange(direction: Direction): Addition[] {
  return basisSteps(4).flatMap(({ h, g = 0 }) =>
    count(8 / h).flatMap((block): Addition[] => {
      const at = 2 * h * block;
      const folded = at + (direction === "polynomial" ? h : 0);
      return [
        ...count(g).map((i): Addition => [folded + i, folded + h - g + i]),
        ...count(h - g).map((i): Addition => [at + g + i, at + h + i]),
      ];
    })
  );
}

/** The layers at depths 1 to 4, whose twiddles are constants. A plane's number has depths 1, 2, 4, 3 from its lowest bit. */
function firstLayers(direction: Direction): Addition[] {
  return [[1, 1], [2, 2], [4, 8], [4, 4]].flatMap(([width, pair], above) =>
    count(16).filter((a) => a % width === 0 && !(a & pair)).flatMap((a): Addition[] => {
      const twiddle = cantor(above + 1) ^ (direction === "polynomial" ? 0 : cantor(0)) ^
        (a & 8 && above === 3 ? cantor(1) : 0);
      return [
        ...count(width).flatMap((i) =>
          count(width).filter((j) => times(twiddle & 2 ** width - 1, 1 << j, width) >> i & 1)
            .map((j): Addition => [a + i, a + pair + j])
        ),
        ...count(width).map((i): Addition => [a + pair + i, a + i]),
      ];
    })
  );
}

/** A function that takes a direction's number last. It maps planes from one place to another, or back. */
function mapping(
  name: string,
  parameters: string,
  additions: (direction: Direction) => Addition[],
  ...places: [Place, Place]
): string {
  const body = new Body();
  for (const [number, direction] of DIRECTIONS.entries()) {
    const isBack = direction === "back";
    const [from, to] = isBack ? places.toReversed() : places;
    const list = isBack ? additions(direction).toReversed() : additions(direction);
    const planes: string[] = [];
    const plane = (i: number): string => planes[i] ??= body.load(...from(i));
    body.lines.push(`if (direction == ${number}) {`);
    for (const [i, [sum, term]] of list.entries()) {
      planes[sum] = body.sum(plane(sum), plane(term));
      if (list.findLastIndex(([each]) => each === sum) === i) body.store(...to(sum), planes[sum]);
    }
    body.lines.push("}");
  }
  return body.export(`${name}(${parameters}, direction: u32)`);
}

/** The source of the functions. */
export function sixteenKernels(): string {
  const cell: Place = (i) => [`at + ${i} * pitch`, 0];
  const row: Place = (i) => cell((i & 1) << 3 | (i & 2) << 1 | i >> 3 << 1 | i >> 2 & 1);
  const slab: Place = (i) => [i < 8 ? "slab" : "slab + 8 * pitch", i % 8];
  return [
    mapping("basisOfSixteen", "at: usize, pitch: usize", basisChange, cell, cell),
    mapping("layersOfSixteen", "slab: usize, at: usize, pitch: usize", firstLayers, row, slab),
  ].join("\n");
}
