import { routinesOf } from "../../native/load.ts";
import type { Kernel } from "../../native/variants.ts";
import type { Machine } from "../machine.ts";
import { kernelForField } from "./costs.ts";
import type { Field } from "./field.ts";
import { NativeField } from "./native_field.ts";
import { SlicedField } from "./sliced_field.ts";

/** A field on this kernel if that serves it, and otherwise on WebAssembly. */
export function fieldOn(
  machine: Machine,
  modulus: readonly number[],
  kernel: Kernel = "wasm",
): Field {
  const used = kernelForField(modulus, kernel);
  return used === "wasm"
    ? new SlicedField(machine, modulus)
    : new NativeField(machine, modulus, routinesOf(used));
}
