/** The block sizes of each kind of design. */
import type { DesignSpec } from "../../base/types/plan.ts";
import { fieldOrder } from "./order.ts";
import { designOverlap, largestBlock } from "./overlap.ts";

/** r', the paper's bound on the overlap of one block, for each of its sets. */
export const PAPER_OVERLAP_RATIO = 2 * Math.E;

/** The paper's l + 1, its number of blocks: two at least. Needs m and q above r'. */
export function paperBlockCount(m: number, q: number): number {
  const r = PAPER_OVERLAP_RATIO;
  return 1 + Math.max(1, Math.ceil(Math.log((m - r) / (q - r)) / Math.log(r / (r - 1))));
}

/** The paper's m_0 .. m_l. */
export function paperBlocks(m: number, q: number): number[] {
  const r = PAPER_OVERLAP_RATIO;
  const blocks: number[] = [];
  let wanted = 0;
  let placed = 0;
  for (let i = 0, l = paperBlockCount(m, q) - 1; i < l; i++) {
    wanted += (1 - 1 / r) ** i * (m / r - 1);
    blocks.push(Math.ceil(wanted) - placed);
    placed += blocks[i];
  }
  return [...blocks, m - placed];
}

/** Each block in turn as large as keeps the overlap within `budget`, which is at least m - 1. */
function tightBlocks(m: number, t: number, q: number, budget: number): number[] {
  const blocks: number[] = [];
  for (let placed = 0; placed < m; placed += blocks.at(-1)!) {
    blocks.push(Math.min(m - placed, largestBlock(budget - placed, t, q)));
  }
  return blocks;
}

/** What is chosen of a design; the rest follows. */
export type DesignShape = Pick<DesignSpec, "kind" | "field" | "setSize">;

/** A design with the given blocks. */
export function designWithBlocks(shape: DesignShape, blocks: readonly number[]): DesignSpec {
  const { kind, field, setSize } = shape;
  const order = fieldOrder(field, setSize);
  return { kind, field, order, setSize, blocks, overlap: designOverlap(blocks, setSize, order) };
}

/** A design of `setCount` sets. Only `tight` looks at `budget`, which is at least `setCount`. */
export function layOutDesign(shape: DesignShape, setCount: number, budget: number): DesignSpec {
  const order = fieldOrder(shape.field, shape.setSize);
  if (shape.kind === "basic" || setCount <= order) return designWithBlocks(shape, [setCount]);
  return designWithBlocks(
    shape,
    shape.kind === "block"
      ? paperBlocks(setCount, order)
      : tightBlocks(setCount, shape.setSize, order, budget),
  );
}

/** The block that set `index` lies in, and its number within that block. */
export function locateSet(blocks: readonly number[], index: number): [number, number] {
  let block = 0;
  while (index >= blocks[block]) index -= blocks[block++];
  return [block, index];
}
