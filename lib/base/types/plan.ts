/** The shape of a plan, which is also the shape of the plan file. */

/** The extractors that the sets of a design feed. */
export const TREVISAN_KINDS = ["rsh", "wide", "xor", "lu"] as const;
/** The extractors that have no design, and can take a weak seed: the universal hashes, and Raz's extractor. */
export const UNIVERSAL_KINDS = [
  "toeplitz",
  "modified-toeplitz",
  "circulant",
  "dodis",
  "raz",
] as const;
/** The orders in which a seed can fill a Toeplitz matrix. The first is the default. */
export const LAYOUTS = [
  "wrapped",
  "column-row",
  "row-column",
  "top-right",
  "bottom-left",
  "hankel",
] as const;
/** All extractors. */
export const EXTRACTOR_KINDS = [...TREVISAN_KINDS, ...UNIVERSAL_KINDS] as const;
/** The ways to size a design's blocks. */
export const DESIGN_KINDS = ["tight", "block", "basic"] as const;
/** The fields that a design is built on. */
export const FIELD_KINDS = ["gfp", "gf2x"] as const;
/** The other tools whose conventions can be followed. */
export const TOOLS = ["cryptomite", "nist", "randextract"] as const;

/**
 * Everything that fixes Trevisan's extractor as a function, and the claim under which it is sound.
 * `JSON.stringify` gives the plan file.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makePlan, type Plan } from "@trevisan/trevisan";
 *
 * const plan: Plan = makePlan({ inputBits: 1e6, minEntropy: 126445 });
 * assert.equal(plan.outputBits, 126112);
 * ```
 */
export interface Plan {
  /** Marks the file. */
  readonly format: "trevisan-plan";
  /** The version of the file format. It is 3 if the plan says anything of its samples, and 4 if it needs what only that version has. */
  readonly version: 1 | 3 | 4;
  /** Whose conventions the bits follow. */
  readonly profile: "native" | "cryptomite" | "nist" | "randextract";
  /** n, the length of the source. */
  readonly inputBits: number;
  /** k, the min-entropy claimed for the source, in bits. */
  readonly minEntropy: number;
  /** The bits of one sample, if they were stated. */
  readonly sampleBits?: number;
  /** The min-entropy claimed for each sample, if k was worked out from that. */
  readonly sampleEntropy?: number;
  /** What the monitor holds the samples against, if the claim rests on it. `estimate` works these out from two recordings. */
  readonly monitor?: {
    /** The least mean squared difference of successive samples for which the claim holds. */
    readonly level: number;
    /** A sample at or below this counts as clipped. */
    readonly lowest: number;
    /** So does one at or above this. */
    readonly highest: number;
    /**
     * The usual variance of the part of the signal that cannot be predicted. With it, the monitor also
     * watches the signal's shape, and holds output back until that has passed.
     */
    readonly residual?: number;
  };
  /** m, the length of the output. */
  readonly outputBits: number;
  /** d, the length of the seed. */
  readonly seedBits: number;
  /** The logarithm of the whole output's distance from uniform. */
  readonly log2Error: number;
  /** The extractor that each set of the design feeds. */
  readonly extractor:
    | { readonly kind: "rsh"; readonly fieldBits: number; readonly modulus: readonly number[] }
    | {
      readonly kind: "wide";
      readonly width: number;
      readonly fieldBits: number;
      readonly modulus: readonly number[];
    }
    | { readonly kind: "xor"; readonly samples: number; readonly indexBits: number }
    | {
      readonly kind: "lu";
      readonly side: number;
      readonly startBits: number;
      readonly samples: number;
      readonly stride: number;
    }
    | {
      readonly kind: "module";
      /** t and k1, as the module states them. */
      readonly seedBits: number;
      readonly requiredEntropy: number;
      /** The digest of the module's file. */
      readonly sha256: string;
    };
  /** The weak design. */
  readonly design: {
    readonly kind: "tight" | "block" | "basic" | "table";
    /** Only for a `table`, which has these two in place of `field`, `order` and `blocks`: its rows that are used. */
    readonly sets?: number;
    /** The digest of the positions that are used. */
    readonly sha256?: string;
    readonly field: "gfp" | "gf2x";
    readonly order: number;
    readonly setSize: number;
    readonly blocks: readonly number[];
    readonly overlap: number;
  };
}

/**
 * The plan of a universal hash, or of Raz's extractor. It has no design, and its seed may be a second weak source.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { makePlan, type UniversalPlan } from "@trevisan/trevisan";
 *
 * const plan: UniversalPlan = makePlan({ inputBits: 4099, minEntropy: 3000, extractor: "toeplitz" });
 * assert.equal(plan.seedBits, 4099 + plan.outputBits - 1);
 * ```
 */
export interface UniversalPlan extends Omit<Plan, "version" | "profile" | "extractor" | "design"> {
  /** The version of the file format. A plan with a layout, or for `raz`, has 2 or more. */
  readonly version: 1 | 2 | 3 | 4;
  /** No other tool's conventions apply. */
  readonly profile: "native";
  /** R, the min-entropy claimed for each bit of the seed. It is absent when it is 1. */
  readonly seedRate?: number;
  /** The hash. */
  readonly extractor: {
    readonly kind: "toeplitz" | "modified-toeplitz" | "circulant" | "dodis" | "raz";
    /** For `raz`: L, where its field is the polynomials modulo X^L + X^s + 1. */
    readonly degree?: number;
    /** For `raz`: s. */
    readonly middleTerm?: number;
    /** For `toeplitz`: the order in which the seed fills the matrix. It is absent for `wrapped`. */
    readonly layout?:
      | "wrapped"
      | "column-row"
      | "row-column"
      | "top-right"
      | "bottom-left"
      | "hankel";
  };
  /** There is none, which tells this plan from a {@linkcode Plan}. */
  readonly design?: undefined;
}

/**
 * A plan of either kind. Only that of Trevisan's construction has a `design`.
 *
 * @example
 * ```ts
 * import type { AnyPlan } from "@trevisan/trevisan";
 *
 * const blocksOf = (plan: AnyPlan): number => plan.design?.blocks.length ?? 0;
 * ```
 */
export type AnyPlan = Plan | UniversalPlan;

/** The settings of the monitor. */
export type MonitorSpec = NonNullable<Plan["monitor"]>;

/** The name of an extractor that has no design. */
export type UniversalKind = UniversalPlan["extractor"]["kind"];

/** An order in which a seed fills a Toeplitz matrix. */
export type Layout = typeof LAYOUTS[number];

/** A plan's layout. Every extractor but `toeplitz` has only the default. */
export function layoutOf(plan: AnyPlan): Layout {
  return !plan.design && plan.extractor.layout || "wrapped";
}
/** Whether an extractor has no design. */
export function isUniversalKind(kind: string | undefined): kind is UniversalKind {
  return (UNIVERSAL_KINDS as readonly unknown[]).includes(kind);
}

/** R of a plan whose seed is claimed to be weak, and otherwise nothing. */
export function weakSeedRate(plan: AnyPlan): number | undefined {
  return plan.design || plan.seedRate === 1 ? undefined : plan.seedRate;
}

/** The integers of a one-bit extractor. */
export type ExtractorSpec = Plan["extractor"];
/** The integers of polynomial hashing. */
export type RshSpec = Extract<ExtractorSpec, { kind: "rsh" }>;
/** The integers of polynomial hashing with several bits a set. */
export type WideSpec = Extract<ExtractorSpec, { kind: "wide" }>;
/** The integers of either. */
export type HashSpec = RshSpec | WideSpec;
/** The integers of the XOR extractor. */
export type XorSpec = Extract<ExtractorSpec, { kind: "xor" }>;
/** The integers of Lu's extractor. */
export type LuSpec = Extract<ExtractorSpec, { kind: "lu" }>;
/** The integers of a weak design. */
export type ModuleSpec = Extract<ExtractorSpec, { kind: "module" }>;
export type ModulePlan = Plan & { extractor: ModuleSpec };
export type DesignSpec = Plan["design"];

/** The field of Raz's extractor. */
export type RazField = Required<Pick<UniversalPlan["extractor"], "degree" | "middleTerm">>;
/** A plan for it. */
export type RazPlan = UniversalPlan & { extractor: RazField };
/** A plan for polynomial hashing. */
export type HashPlan = Plan & { extractor: HashSpec };
/** A plan for one of the extractors that read a few bits of the source. */
export type SamplePlan = Plan & { extractor: XorSpec | LuSpec };

interface Families {
  hash: HashPlan;
  sample: SamplePlan;
  universal: UniversalPlan;
  raz: RazPlan;
  module: ModulePlan;
}

/** A plan under the name of its family. The other names have nothing. */
type Family = {
  [Name in keyof Families]:
    & Pick<Families, Name>
    & { [Other in Exclude<keyof Families, Name>]?: never };
}[keyof Families];

/** Tells the families of plans apart. */
export function familyOf(plan: AnyPlan): Family {
  if (plan.extractor.kind === "raz") return { raz: plan as RazPlan };
  if (!plan.design) return { universal: plan };
  if (plan.extractor.kind === "module") return { module: plan as ModulePlan };
  return "fieldBits" in plan.extractor
    ? { hash: plan as HashPlan }
    : { sample: plan as SamplePlan };
}

/** Whether the outputs of the pieces of a source add up to that of the whole. */
export function worksInPieces(plan: AnyPlan): boolean {
  const { hash, universal } = familyOf(plan);
  return !!(hash ?? universal);
}

/** b, the output bits of one set. Those of `raz` all come at once, so they count as one set. */
export function bitsPerSet(
  { extractor, outputBits }: Pick<AnyPlan, "extractor" | "outputBits">,
): number {
  if (extractor.kind === "raz") return outputBits;
  return extractor.kind === "wide" ? extractor.width : 1;
}

/** M, the sets of a plan's design. */
export function setCountOf(plan: Pick<Plan, "extractor" | "outputBits">): number {
  return Math.ceil(plan.outputBits / bitsPerSet(plan));
}

/** What a plan is made from, with every default but the output length filled in. */
export interface PlanRequest {
  readonly inputBits: number;
  readonly minEntropy: number;
  /** What the plan is to say of its samples. */
  readonly samples?: Pick<Plan, "sampleBits" | "sampleEntropy" | "monitor">;
  readonly outputBits?: number;
  /** The logarithm of the error: of one bit if `perBit`, else of the whole output. */
  readonly log2Error: number;
  readonly perBit: boolean;
  readonly extractor: AnyPlan["extractor"]["kind"];
  /** For a universal hash: R, unless it is 1. */
  readonly seedRate?: number;
  readonly layout?: Layout;
  /** For `wide`: b, unless the planner is to choose it. */
  readonly width?: number;
  /** For a one-bit extractor in a module: what it states, for an output of some length. */
  readonly moduleFor?: (outputBits: number) => ModuleSpec;
  readonly design: DesignSpec["kind"];
  readonly field: DesignSpec["field"];
}

/** The choices that turn a request into a plan. */
export interface Choice {
  readonly outputBits: number;
  readonly extractor: ExtractorSpec;
  readonly design: DesignSpec;
}

/** One line of a verification. */
export interface Check {
  readonly name: string;
  readonly ok: boolean;
  /** Set where a check passes, but perhaps not as the user thinks. */
  readonly warning?: true;
  readonly detail: string;
}

/** Whether a plan's design is a table of the user's, which a run must be given. */
export function hasTable(plan: AnyPlan): boolean {
  return plan.design?.kind === "table";
}
