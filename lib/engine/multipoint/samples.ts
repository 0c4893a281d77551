/** The values of a segment of the source's polynomial on all of V_dimension. */
import type { Steps } from "../../base/steps.ts";
import type { Table, Vector } from "../field/field.ts";
import type { Team } from "../job.ts";
import type { Coefficients } from "../polynomial_hashing/coefficients.ts";
import type { Fft } from "./fft.ts";
import { novelBasis } from "./novel_basis.ts";

/** A member of a team waits this long for the others, before it looks whether the job has ended. */
const WAIT_MS = 20;

/**
 * The values of one segment at a time. Segment g has the coefficients from Y^(g 2^dimension) on.
 */
export class Samples {
  readonly #fft: Fft;
  readonly #coefficients: Coefficients;
  readonly #table: Table;
  readonly #toNovelBasis: ReturnType<typeof novelBasis>;
  #team?: Team;
  #segment = -1;

  constructor(fft: Fft, coefficients: Coefficients) {
    const { field, subspace } = fft;
    const slabBits = Math.max(1, subspace.dimension - 7);
    this.#fft = fft;
    this.#coefficients = coefficients;
    this.#table = field.table(slabBits);
    this.#toNovelBasis = novelBasis(field, subspace, slabBits);
  }

  /** Does this thread's share of a team's change of basis. There must be only one segment. */
  *join(team: Team): Steps {
    const { room, done, lowBits, member } = this.#team = team;
    const { field } = this.#fft;
    const { vector } = this.#table;
    if (member >= 1 << lowBits) return;
    yield* this.#coefficients.load(vector, 0);
    yield* this.#toNovelBasis(vector, lowBits, member);
    const size = field.bytesOf(vector) / 2 ** lowBits;
    room.set(field.machine.bytes.subarray(vector.at, vector.at + size), member * size);
    Atomics.add(done, 0, 1);
    Atomics.notify(done, 0);
  }

  /** Waits for the shares of all members, and puts their slabs in order. */
  *#gather({ room, done, lowBits }: Team): Steps {
    const { field, field: { machine, slabBytes } } = this.#fft;
    const { at, slabBits } = this.#table.vector;
    for (let count; (count = Atomics.load(done, 0)) < 1 << lowBits; yield field.products) {
      Atomics.wait(done, 0, count, WAIT_MS);
    }
    for (let slab = 0; slab < 1 << slabBits; slab++) {
      const from = slabBytes * ((slab % (1 << lowBits) << slabBits - lowBits) + (slab >> lowBits));
      machine.bytes.set(room.subarray(from, from + slabBytes), at + slab * slabBytes);
    }
  }

  /** Evaluates a segment, unless it is the one at hand. */
  *turnTo(segment: number): Steps {
    if (segment === this.#segment) return;
    const { field, subspace: { dimension } } = this.#fft;
    const { vector } = this.#table;
    if (this.#segment >= 0) field.machine.clear(vector.at, field.bytesOf(vector));
    if (this.#team) yield* this.#gather(this.#team);
    else {
      yield* this.#coefficients.load(vector, segment * 2 ** dimension);
      yield* this.#toNovelBasis(vector);
    }
    yield* this.#fft.forward(vector, dimension, 0);
    this.#table.seal();
    this.#segment = segment;
  }

  /** Fills a vector with the values on `offset` + V_height, over and over. */
  read(target: Vector, height: number, offset: number): void {
    const { machine, slabBytes } = this.#fft.field;
    this.#table.read(target, height, offset);
    for (let filled = 2 ** height; filled < 2 ** target.slabBits; filled *= 2) {
      machine.copy(target.at + filled * slabBytes, target.at, filled * slabBytes);
    }
  }
}
