/** The three outcomes of a check. */
import type { Check } from "../base/types/plan.ts";

export const passed = (name: string, detail: string): Check => ({ name, ok: true, detail });
export const failed = (name: string, detail: string): Check => ({ name, ok: false, detail });
/** A check that passes, but perhaps not as the user thinks. */
export const warning = (name: string, detail: string): Check => ({
  ...passed(name, detail),
  warning: true,
});
