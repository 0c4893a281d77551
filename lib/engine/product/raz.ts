/**
 * Raz's extractor on the long product: b (1 + ax)^(2^l - 1), modulo X^L + X^s + 1.
 *
 * Identities: with u_j = u^(2^j - 1), u_(i+j) is u_i squared j times and multiplied by u_j (Itoh and Tsujii,
 * Information and Computation 78, 1988). So about 2 log l products give u_l.
 *
 * A product modulo a trinomial is one Toeplitz matrix times a vector (Fan and Hasan, IEEE Transactions on
 * Computers 56, 2007). For k from s - L to s - 1, put w_k = a_(k mod L), and go on downwards by
 * w_(k-L) = w_k + w_(k-s). Then coefficient k mod L of a b is the sum of b_j w_(k-j). Every s here is at most L / 2.
 */
import { bytesFor } from "../../base/bits.ts";
import type { Steps } from "../../base/steps.ts";
import type { RazField, RazPlan } from "../../base/types/plan.ts";
import type { Part } from "../job.ts";
import { copySource, LANES, type Machine, PLANE, roundUp } from "../machine.ts";
import { LongProduct } from "./long_product.ts";
import type { Tiling } from "./tiling.ts";

/** The buffers of L bits that it takes, besides those of the long product. */
export const RAZ_BUFFERS = 5;

/** The binary digits of l after the first. Each doubles j, and a 1 then adds one to it. */
function chainOf({ degree }: RazField): string {
  return (degree.toString(2).length + 1).toString(2).slice(1);
}

/** How many long products and squares it takes. */
export function razSteps(field: RazField): { products: number; squares: number } {
  const chain = chainOf(field);
  return {
    products: 2 + chain.length + chain.replaceAll("0", "").length,
    squares: parseInt(`1${chain}`, 2) - 1,
  };
}

/** The field. An element is the address of its L bits, which zeros follow. */
class TrinomialField {
  readonly bytes: number;
  readonly #machine: Machine;
  readonly #field: RazField;
  readonly #tiling: Tiling;
  readonly #product: LongProduct;
  /** Room for 2L bits: a square, or w from w_(s-2L) on. */
  readonly #long: number;

  constructor(machine: Machine, field: RazField, tiling: Tiling) {
    const all = { from: 0, to: field.degree };
    this.bytes = roundUp(field.degree, LANES) / 8;
    this.#machine = machine;
    this.#field = field;
    this.#tiling = tiling;
    this.#long = machine.allocate(2 * this.bytes + PLANE);
    this.#product = new LongProduct(machine, tiling, all, all);
  }

  allocate(): number {
    return this.#machine.allocate(this.bytes + 2 * PLANE);
  }

  /** Makes an element of `count` bits of a string, from its bit `first` on. */
  read(out: number, bytes: Uint8Array, first: number, count: number): void {
    const machine = this.#machine;
    const size = this.bytes + PLANE;
    copySource(machine, this.#long, size, bytes, first + count, Math.floor(first / 8));
    machine.kernels.reverseBits(this.#long, size);
    machine.clear(out, this.bytes);
    machine.kernels.addBits(out, 0, this.#long, first % 8, count);
  }

  /** out = a², where out may be a. */
  square(out: number, a: number): void {
    const { degree: L, middleTerm: s } = this.#field;
    const { addBits, squareBits } = this.#machine.kernels;
    const long = this.#long;
    squareBits(long, a, this.bytes);
    addBits(long, L, long, 2 * L - s, s);
    this.#machine.clear(out, this.bytes);
    addBits(out, 0, long, 0, L);
    addBits(out, 0, long, L, L);
    addBits(out, s, long, L, L - s);
  }

  /** a = a b. */
  *multiply(a: number, b: number): Steps {
    const machine = this.#machine;
    const { degree: L, middleTerm: s } = this.#field;
    const { addBits } = machine.kernels;
    const w = this.#long;
    machine.clear(w, 2 * this.bytes);
    addBits(w, L, a, s, L - s);
    addBits(w, 2 * L - s, a, 0, s);
    addBits(w, 0, w, L, L);
    addBits(w, s, w, L, L - s);
    addBits(w, 0, w, L - s, s);
    machine.clear(a, this.bytes);
    yield* this.#product.multiply({
      load: (at, { from, to }) => addBits(at, 0, b, from, to - from),
      store(at, { from, to }) {
        const turn = Math.max(from, Math.min(to, L - s));
        addBits(a, Math.min(L, s + from), at, 0, turn - from);
        addBits(a, Math.max(0, turn - (L - s)), at, turn - from, to - turn);
      },
    }, (at, row, column, count) => {
      const first = L + row - column - this.#tiling.columns;
      const [from, to] = [Math.max(0, first), Math.min(2 * L, first + count)];
      if (to > from) addBits(at, from - first, w, from, to - from);
    });
  }
}

/** The bits of a part of the output. All of them take as long as any. */
export function* raz(
  machine: Machine,
  plan: RazPlan,
  seed: Uint8Array,
  source: Uint8Array,
  { from, to }: Part,
  tiling: Tiling,
): Steps<Uint8Array<ArrayBuffer>> {
  const L = plan.extractor.degree;
  const field = new TrinomialField(machine, plan.extractor, tiling);
  const [u, power, other] = [field.allocate(), field.allocate(), field.allocate()];
  const { products } = razSteps(plan.extractor);
  let done = 0;
  function* multiply(a: number, b: number): Steps {
    for (const share of field.multiply(a, b)) yield (done + share) / products;
    done++;
  }

  field.read(u, source, 0, plan.inputBits);
  field.read(other, seed, 0, L);
  yield* multiply(u, other);
  machine.bytes[u] ^= 1;
  machine.copy(power, u, field.bytes);
  let j = 1;
  for (const digit of chainOf(plan.extractor)) {
    for (let i = 0; i < j; i++) field.square(other, i ? other : power);
    yield* multiply(power, other);
    j = 2 * j + Number(digit);
    if (digit === "0") continue;
    field.square(power, power);
    yield* multiply(power, u);
  }
  field.read(other, seed, L, L);
  yield* multiply(power, other);

  const output = new Uint8Array(bytesFor(to - from));
  machine.clear(other, field.bytes);
  machine.kernels.addBits(other, 0, power, from, to - from);
  machine.takeBits(output, 0, other, to - from);
  return output;
}
