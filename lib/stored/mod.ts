/** Plans and designs as files hold them. */
export { designOf, makeDesign } from "../plain/parts.ts";
export { DESIGN_FORMATS, designPieces } from "./designs.ts";
export { decodeStored } from "./parse_plan.ts";
export type { WeakDesign } from "../types/parts.ts";
export { shaped } from "./shaped.ts";
