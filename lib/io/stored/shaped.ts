/** Holds JSON against a schema, and says in our own words what is wrong with it. */
import * as v from "valibot";
import { InputError } from "../../base/errors.ts";

type Issue = v.BaseIssue<unknown>;

const COUNT = "a whole number from 0 up";
/** What a value must be, by the name of the test that it failed. */
const DUE: Record<string, string> = {
  number: "a number",
  string: "a text",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  loose_object: "an object",
  strict_object: "an object",
  safe_integer: COUNT,
  min_value: COUNT,
};

const isUnknownField = ({ expected }: Issue): boolean => expected === "never";

function dueOf({ type, expected, issues }: Issue): string {
  if (type === "union") return [...new Set(issues!.map(dueOf))].join(" or ");
  const choices = expected?.match(/[^(|) ]+/g) ?? [];
  if (type === "variant" && expected === "Object") return DUE.object;
  return DUE[type] ?? (choices.length > 1 ? `one of ${choices.join(", ")}` : String(choices[0]));
}

/**
 * Some JSON that fits a schema. Otherwise it throws, and quotes no value, as that could be a
 * secret.
 */
export function shaped<Schema extends v.GenericSchema>(
  schema: Schema,
  json: unknown,
  name: string,
  advice: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, json);
  if (result.success) return result.output;
  const issue = result.issues.find(isUnknownField) ?? result.issues[0];
  const place = (v.getDotPath(issue) ?? "it").replace(
    /^(?![a-z][a-zA-Z_.\d]{0,31}$).*/s,
    "a field",
  );
  let fault = issue.input === undefined ? "is missing" : `must be ${dueOf(issue)}`;
  if (isUnknownField(issue)) fault = "is unknown";
  throw new InputError(`the ${name} is malformed: ${place} ${fault}. ${advice}`);
}
