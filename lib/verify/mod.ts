/** Checks of designs, claims and outputs, on the plain path. */
export { partsOf } from "../plain/parts.ts";
export { SourceCheck, verifySeed } from "./verify_claim.ts";
export { verifyDesign } from "./verify_design.ts";
export { defaultSample, needsOnePass, plainSeconds } from "./recompute.ts";
export { verifyOutput } from "./verify_output.ts";
