import { InputError } from "../support/errors.ts";

/**
 * Something in a file that cannot be read. The code that finds it says what it is and what to do. Each
 * caller on the way up adds what it knows of the place.
 */
export class Fault extends Error {
  readonly advice: string | undefined;
  /** For text: where it begins in the piece that was being read. */
  readonly offset: number;

  constructor(finding: string, advice?: string, offset = 0) {
    super(finding);
    this.advice = advice;
    this.offset = offset;
  }

  /** The error that the user sees. */
  at(place: string, advice = "Correct the file."): InputError {
    return new InputError(`${place}${this.message}. ${this.advice ?? advice}`);
  }
}
