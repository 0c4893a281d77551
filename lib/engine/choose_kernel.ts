/**
 * The one place that chooses between the native kernel and WebAssembly. All other code is told the
 * result.
 */
import { InputError } from "../base/errors.ts";
import { KERNEL_CHOICES } from "../base/options/table.ts";
import { type AnyPlan, familyOf } from "../base/types/plan.ts";
import { fastestRoutines, REBUILD, type Refusal, refuseKernel } from "../native/load.ts";
import type { Kernel, Variant } from "../native/variants.ts";
import { kernelForField } from "./field/costs.ts";
import { givesKnownAnswers } from "./known_answer.ts";
import { blockCosts } from "./stream_methods.ts";

/** What a user can ask for. */
export type KernelChoice = typeof KERNEL_CHOICES[number];

/** The fastest variant, if it passes its test. The workers of a job rely on this thread's test. */
function testedVariant(): Variant | Refusal {
  const routines = fastestRoutines();
  if ("reason" in routines) return routines;
  if (givesKnownAnswers(routines)) return routines.variant;
  return { reason: `it failed its test against a known answer. ${REBUILD}`, isFaulty: true };
}

let tested: Variant | Refusal | undefined;
let hasWarned = false;

/** The kernel for a user's choice. Throws if that is the native one and it cannot be used. */
export function chooseKernel(choice: KernelChoice = "auto"): Kernel {
  if (!KERNEL_CHOICES.includes(choice)) {
    throw new InputError(`the kernel must be auto, native or wasm, not ${String(choice)}`);
  }
  if (choice === "wasm") return "wasm";
  tested ??= testedVariant();
  if (typeof tested === "string") return tested;
  if (choice === "native") refuseKernel(tested);
  if (tested.isFaulty && !hasWarned) {
    hasWarned = true;
    console.error(
      `warning: WebAssembly is used in place of the native kernel, because ${tested.reason}`,
    );
  }
  return "wasm";
}

/**
 * The kernel that a plan runs on. Throws if the options ask for the native one and it cannot be
 * used.
 */
export function kernelOf(
  plan: AnyPlan,
  { kernel = "auto" }: { kernel?: KernelChoice },
  isStream = false,
): Kernel {
  const { hash, sample } = familyOf(plan);
  // One block of xor or lu has no use for the native kernel, so it is not loaded for them unasked.
  const chosen = !sample || isStream || kernel !== "auto" ? chooseKernel(kernel) : "wasm";
  if (isStream && blockCosts(plan, { kernel: chosen }).method?.isNative) return chosen;
  if (hash) return kernelForField(hash.extractor.modulus, chosen);
  return sample ? "wasm" : chosen;
}
