/** Checks of plans, reports, designs, claims and outputs. */
export type { VerifyOptions } from "./options.ts";
export { assertComplete, verifyFiles } from "./verify.ts";
