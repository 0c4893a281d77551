import { InputError } from "../../base/errors.ts";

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

/** The refusal of a file whose advice is to skip bytes. That cannot be followed inside hex or base64. */
export class HasHeader extends InputError {}

/** A failure to read that names its file already. */
export class Unreadable extends InputError {}
