import { IRREDUCIBLE_TABLE } from "./irreducible_table.ts";

/** A modulus from a table that lists, from degree 2 on, each one's middle exponents. */
export function modulusFrom(table: string): (degree: number) => readonly number[] {
  let entries: string[] | undefined;
  return (degree) => {
    entries ??= table.trim().split(/\s/);
    return [degree, ...entries[degree - 2].split(",").map(Number), 0];
  };
}

/** The exponents of the native modulus of GF(2^degree), highest first. */
export const irreducibleModulus: (degree: number) => readonly number[] = modulusFrom(
  IRREDUCIBLE_TABLE,
);
