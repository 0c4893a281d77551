/** Plans and designs as files hold them. */
export { designOf, makeDesign } from "../plain/parts.ts";
export { DESIGN_FORMATS, designPieces } from "./designs.ts";
export { decodeStored, shaped } from "./parse_plan.ts";
export type { WeakDesign } from "../types/parts.ts";
