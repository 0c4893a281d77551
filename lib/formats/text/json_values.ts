/** The samples in a JSON text, as web services and quantum computers send them: its one list, or a named field. */
import { InputError } from "../../support/errors.ts";
import { END_OF_VALUE, FILLER, Stray } from "./parsers.ts";

const code = (character: string): number => character.charCodeAt(0);
const [SPACE, QUOTE, APOSTROPHE, BACKSLASH, COMMA, COLON] = [..." \"'\\,:"].map(code);
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [..."[]{}"].map(code);
/** A string of this many characters and no blank may be data. */
const SHORTEST_DATA = 16;
const MOST_NAMES = 12;
const LONGEST_NAME = 200;

/** Whether a text begins like a JSON object or a list of them, or like a dictionary as Python prints one. */
export function isJsonObject(text: string): boolean {
  return /^\s*((\/\/|#)[^{\n]*\n\s*)*(\[\s*)*\{\s*["'][^"'\n]*["']\s*:/.test(text);
}

/** An object or list that is open. */
interface Level {
  readonly isList: boolean;
  /** The name of the field at hand, or of the field that holds the list. */
  name: string;
  atName: boolean;
}

/** Turns all of a text but its samples into blanks, so that positions stay as they are. */
export class JsonValues {
  /** Whether the samples have begun. */
  found = false;
  readonly #field?: string;
  readonly #levels: Level[] = [];
  /** The fields that could hold samples. */
  readonly #candidates = new Set<string>();
  /** While within the samples: how many levels were open where they began. */
  #taking?: number;
  #lists = 0;
  #inComment = false;
  /** The quote that will end the string at hand, and its length if it has no blank so far. */
  #quote = 0;
  #length = 0;
  #escaped = false;
  #longestOther = 0;
  #taken = 0;

  constructor(field?: string) {
    this.#field = field;
  }

  get #choice(): string {
    const names = [...this.#candidates].map((name) =>
      new TextDecoder().decode(Uint8Array.from(name, code))
    );
    return `name the field that holds the samples with --column${
      names.length ? `: ${names.join(", ")}` : ""
    }`;
  }

  #propose(): void {
    const name = this.#levels.at(-1)?.name;
    if (name && this.#candidates.size < MOST_NAMES) this.#candidates.add(name);
  }

  /** Takes a byte of a string, and returns what is to stand for it among the samples. */
  #inString(byte: number, level: Level): number {
    const wasEscaped = this.#escaped;
    this.#escaped = !wasEscaped && byte === BACKSLASH;
    if (this.#escaped) return FILLER;
    if (byte === this.#quote && !wasEscaped) {
      this.#quote = 0;
      if (level.atName || this.#length < SHORTEST_DATA) return byte;
      this.#propose();
      if (this.#taking === undefined) {
        this.#longestOther = Math.max(this.#longestOther, this.#length);
      }
    } else if (level.atName && level.name.length < LONGEST_NAME) {
      level.name += String.fromCharCode(byte);
    }
    this.#length = byte === SPACE || byte === COLON ? -Infinity : this.#length + 1;
    if (!wasEscaped || byte === code("/")) return byte;
    return byte === code("n") || byte === code("r") ? FILLER : BACKSLASH;
  }

  /** Takes a byte between strings, and tells what is out of place if it is. */
  #between(byte: number, level: Level | undefined): string | undefined {
    const levels = this.#levels;
    const named = this.#field !== undefined;
    const endsValue = byte === COMMA || byte === CLOSE_OBJECT;
    if (named && endsValue && this.#taking === levels.length) this.#taking = undefined;
    if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
      const isList = byte === OPEN_LIST;
      const isSurplus = isList
        ? !named && this.found && this.#taking === undefined
        : this.#taking !== undefined;
      if (isList && !named && !this.found) [this.found, this.#taking] = [true, levels.length];
      levels.push({ isList, name: isList ? level?.name ?? "" : "", atName: !isList });
      this.#lists += Number(isList);
      if (isSurplus) {
        return isList
          ? "a second list"
          : named
          ? `objects in its field ${this.#field}`
          : "a list of objects";
      }
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
      this.#lists -= Number(levels.pop()?.isList ?? false);
      if (!named && this.#taking === levels.length) this.#taking = undefined;
    } else if (level && !level.isList && byte === COMMA) {
      Object.assign(level, { name: "", atName: true });
    } else if (level?.atName && byte === COLON) {
      level.atName = false;
      if (level.name === this.#field && this.#taking === undefined) {
        [this.found, this.#taking] = [true, levels.length];
      }
    } else if (level && byte > SPACE && byte !== COMMA) {
      if (byte === QUOTE || byte === APOSTROPHE) [this.#quote, this.#length] = [byte, 0];
      if (this.#lists > 0 && !level.atName) this.#propose();
      if (named && this.#taking !== undefined && (byte | 32) === code("n")) {
        return `null in its field ${this.#field}`;
      }
    }
  }

  /** Blanks a chunk, and tells of the first thing that is out of place. */
  blank(text: Uint8Array): Stray | undefined {
    const named = this.#field !== undefined;
    let surplus: { offset: number; what: string } | undefined;
    for (let i = 0; i < text.length; i++) {
      const byte = text[i];
      const level = this.#levels.at(-1);
      const wasTaking = this.#taking !== undefined;
      let kept = byte;
      // Only comments stand outside the objects.
      this.#inComment = !level && byte >= SPACE &&
        (this.#inComment || byte === code("#") || byte === code("/"));
      if (this.#quote) kept = this.#inString(byte, level!);
      else if (!this.#inComment) {
        const what = this.#between(byte, level);
        if (what) surplus ??= { offset: i, what };
        if (
          named &&
          (byte === COMMA || byte === OPEN_LIST || byte === CLOSE_LIST || byte === CLOSE_OBJECT)
        ) {
          kept = END_OF_VALUE;
        }
      }
      const isTaken = wasTaking || !named && this.#taking !== undefined;
      this.#taken += Number(isTaken);
      if (byte > SPACE) text[i] = isTaken ? kept : SPACE;
    }
    return surplus &&
      new Stray(surplus.offset, `the JSON object holds ${surplus.what}`, this.#choice);
  }

  /** Throws unless the text so far is whole, and holds samples that could not be something else. */
  assertWhole(): void {
    if (this.#levels.length > 0) {
      throw new InputError("its JSON object is not closed; it may be cut short");
    }
    if (this.#field !== undefined) {
      if (!this.found) {
        throw new InputError(`it is JSON with no field ${this.#field}; ${this.#choice}`);
      }
    } else if (!this.found) {
      const mend = this.#candidates.size
        ? this.#choice
        : "save the samples as a list, in their order and not as counts";
      throw new InputError(`it is a JSON object with no list; ${mend}`);
    } else if (this.#longestOther > this.#taken) {
      throw new InputError(
        `the JSON object holds a string that is longer than its list; ${this.#choice}`,
      );
    }
  }
}
