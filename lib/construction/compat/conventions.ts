import type { Convention, Tool } from "../../base/types/convention.ts";
import type { Plan, TOOLS } from "../../base/types/plan.ts";
import { cryptomite } from "./cryptomite.ts";
import { native, packed } from "./native.ts";
import { nist } from "./nist.ts";
import { randextract } from "./randextract.ts";

/** The other tools, by name. */
export const tools: Record<(typeof TOOLS)[number], Tool> = { cryptomite, nist, randextract };

/** The layout that a plan's bits follow. */
export function conventionOf(
  { profile, extractor }: Pick<Plan, "profile" | "extractor">,
): Convention {
  if (profile !== "native") return tools[profile];
  return extractor.kind === "wide" ? packed : native;
}
