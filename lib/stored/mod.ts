/** Plans and designs as files hold them. */
export { planParts } from "../plain/parts.ts";
export { storedSetCount, writeDesignFile } from "./design_file.ts";
export { writeDesignTable } from "./design_table.ts";
export { decodeStored, shaped } from "./parse_plan.ts";
