/** The options of a request, under the library's names. */
import { InputError } from "../../../lib/base/errors.ts";
import { assertOptions } from "../../../lib/base/given_options.ts";
import { keywordOf } from "../../../lib/base/options/spelling.ts";
import {
  ESTIMATE_OPTIONS,
  OPTIONS,
  type OptionTable,
  PLAN_OPTIONS,
  RUN_OPTIONS,
  SOURCE_OPTIONS,
  VERIFY_OPTIONS,
} from "../../../lib/base/options/table.ts";
import type { Settings } from "../../../lib/run/settings.ts";
import type { VerifyOptions } from "../../../lib/verify/options.ts";
import { ADVICE, type Request } from "./request.ts";

const { stream: _, ...OF_A_RUN } = { ...RUN_OPTIONS, report: OPTIONS.report, force: OPTIONS.force };

/** The options that each command takes. */
export const COMMAND_OPTIONS = {
  plan: { ...PLAN_OPTIONS, extractorModule: OPTIONS.extractorModule },
  extract: OF_A_RUN,
  stream: OF_A_RUN,
  verify: VERIFY_OPTIONS,
  estimate: ESTIMATE_OPTIONS,
  inspect: SOURCE_OPTIONS,
  page: {},
} satisfies Record<NonNullable<Request["command"]>, OptionTable>;

/** All the options that any command takes. */
export type Options = Settings & VerifyOptions & {
  readonly restartTest?: number;
  readonly maxSamples?: number;
  readonly report?: string;
  readonly force?: boolean;
};

/** A request's options. Those of `makePlan` may also stand in its field `plan`. */
export function optionsOf({ command = "extract", options = {}, plan, check }: Request): Options {
  const ofPlan = plan && !("format" in plan) ? plan : undefined;
  assertOptions(ofPlan ?? {}, PLAN_OPTIONS, "the request is malformed: plan.");
  if (ofPlan && ofPlan.inputBits === undefined) {
    throw new InputError(`the request is malformed: plan.inputBits is missing. ${ADVICE}`);
  }
  const table: OptionTable = COMMAND_OPTIONS[command];
  const nameOf = (word: string): string => {
    const name = word.replace(/_[a-z]/g, (pair) => pair[1].toUpperCase());
    return name in table && keywordOf(name) === word ? name : word;
  };
  const given = Object.fromEntries(
    Object.entries(options).map(([word, value]) => [nameOf(word), value]),
  );
  assertOptions(given, table);
  return { ...check !== undefined && { check }, ...ofPlan, ...given };
}
