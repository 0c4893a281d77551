/** A JSON object that holds one list, as web services and quantum computers send their samples. */
import { InputError } from "../../support/errors.ts";
import { Stray } from "./parsers.ts";

const SPACE = 32;
const QUOTE = 34;
const OPEN_LIST = 91;
const BACKSLASH = 92;
const CLOSE_LIST = 93;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;

/** Whether a text begins like a JSON object, or like a dictionary as Python prints one. */
export function isJsonObject(text: string): boolean {
  return /^\s*((\/\/|#)[^{\n]*\n\s*)*\{\s*["'][^"'\n]*["']\s*:/.test(text);
}

/** Turns all of an object but its list into spaces, so that positions stay as they are. */
export class JsonList {
  /** Whether the list has begun. */
  found = false;
  #lists = 0;
  #objects = 0;
  /** The quote that will end the string at hand. */
  #quote = 0;
  #escaped = false;

  /** Blanks a chunk, up to the first thing that is out of place. */
  blank(text: Uint8Array): Stray | undefined {
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      const wasInList = this.#lists > 0;
      if (this.#objects === 0 && !this.found && byte !== OPEN_OBJECT) {
        // Only comments stand before the object.
      } else if (this.#escaped) this.#escaped = false;
      else if (this.#quote) {
        this.#escaped = byte === BACKSLASH;
        if (byte === this.#quote) this.#quote = 0;
      } else if (byte === QUOTE || byte === "'".charCodeAt(0)) this.#quote = byte;
      else if (byte === OPEN_OBJECT && wasInList) return this.#surplus(i, "a list of objects");
      else if (byte === OPEN_OBJECT) this.#objects++;
      else if (byte === CLOSE_OBJECT) this.#objects--;
      else if (byte === CLOSE_LIST) this.#lists--;
      else if (byte === OPEN_LIST) {
        if (this.found && !wasInList) return this.#surplus(i, "a second list");
        this.found = true;
        this.#lists++;
      }
      if (!wasInList && this.#lists === 0 && byte > SPACE) text[i] = SPACE;
    }
  }

  #surplus(offset: number, what: string): Stray {
    const mend = "pick out the list of samples first, as in: jq .data FILE | trevisan ...";
    return new Stray(offset, `the JSON object holds ${what}`, mend);
  }

  /** Throws unless the text so far is a whole object with a list. */
  assertWhole(): void {
    if (this.#objects > 0) {
      throw new InputError("its JSON object is not closed; it may be cut short");
    }
    if (this.found) return;
    throw new InputError(
      "it is a JSON object with no list; save the samples as a list, in their order and not as counts",
    );
  }
}
