/** Checks of plans, reports, designs, claims and outputs. */
export type { VerifyOptions } from "./options.ts";
export { assertComplete } from "./verify.ts";
export { verifyJob } from "./verify_job.ts";
