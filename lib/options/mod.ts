/** The table of options, and their spellings. */
export { flagOf, keywordOf, option, setSpelling, type Spelling, SPELLINGS } from "./spelling.ts";
export {
  CHECK_OPTIONS,
  ESTIMATE_OPTIONS,
  FIXED_OPTIONS,
  INPUT_OPTIONS,
  namesOf,
  type OptionName,
  OPTIONS,
  type OptionSpec,
  type OptionTable,
  OUTPUT_FORMATS,
  PART_OPTIONS,
  picked,
  PLAN_OPTIONS,
  RESOURCE_OPTIONS,
  RUN_OPTIONS,
  SEED_OPTIONS,
  SOURCE_OPTIONS,
  VERIFY_OPTIONS,
} from "./table.ts";
