/** The samples in a JSON text, as web services and quantum computers send them: its one list, or a named field. */
import { InputError } from "../../../base/errors.ts";
import { option } from "../../../base/options/spelling.ts";
import { Fault } from "../fault.ts";
import { END_OF_VALUE, FILLER } from "./alphabet.ts";

const code = (character: string): number => character.charCodeAt(0);
const [SPACE, QUOTE, APOSTROPHE, BACKSLASH, COMMA, COLON] = [..." \"'\\,:"].map(code);
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [..."[]{}"].map(code);
/** A string of this many characters and no blank may be data. */
const SHORTEST_DATA = 16;
const MOST_NAMES = 12;
const LONGEST_NAME = 200;

/** One whole object on a line, with no long list in it, and then two lines that are no JSON: settings above a table. */
const SETTINGS_ABOVE_ROWS =
  /^\s*\{([^[\r\n]|\[[^[\]\r\n]{0,40}\])*\}([ \t]*[\r\n]\s*[^\s{}[\],][^{}\r\n]*){2}/;

/** Whether a text begins like a JSON object or a list of them, or like a dictionary as Python prints one. */
export function isJsonObject(text: string): boolean {
  return /^\s*((\/\/|#)[^{\n]*\n\s*)*(\[\s*)*\{\s*["'][^"'\n]*["']\s*:/.test(text) &&
    !SETTINGS_ABOVE_ROWS.test(text.slice(0, 4096));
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
    // The field that was named is no way out, even if an inner one has the same name.
    const names = [...this.#candidates].filter((name) => name !== this.#field).join(", ");
    if (!names && this.#candidates.size > 0) {
      return "Load the file in Python with the library that wrote it, and save the samples with numpy.save.";
    }
    return `Name the field that holds the samples with ${option("column")}${
      names && `: ${names}`
    }.`;
  }

  #propose(): void {
    const name = this.#levels.at(-1)?.name;
    if (name && this.#candidates.size < MOST_NAMES) this.#candidates.add(name);
  }

  /** Takes a char of a string, and returns what is to stand for it among the samples. */
  #inString(char: number, level: Level): number {
    const wasEscaped = this.#escaped;
    this.#escaped = !wasEscaped && char === BACKSLASH;
    if (this.#escaped) return code(FILLER);
    if (char === this.#quote && !wasEscaped) {
      this.#quote = 0;
      if (level.atName || this.#length < SHORTEST_DATA) return char;
      this.#propose();
      if (this.#taking === undefined) {
        this.#longestOther = Math.max(this.#longestOther, this.#length);
      }
    } else if (level.atName && level.name.length < LONGEST_NAME) {
      level.name += String.fromCharCode(char);
    }
    this.#length = char === SPACE || char === COLON ? -Infinity : this.#length + 1;
    if (!wasEscaped || char === code("/")) return char;
    return char === code("n") || char === code("r") ? code(FILLER) : BACKSLASH;
  }

  /** Takes a char between strings, and tells what is out of place if it is. */
  #between(char: number, level: Level | undefined): string | undefined {
    const levels = this.#levels;
    const named = this.#field !== undefined;
    const endsValue = char === COMMA || char === CLOSE_OBJECT;
    if (named && endsValue && this.#taking === levels.length) this.#taking = undefined;
    if (char === OPEN_OBJECT || char === OPEN_LIST) {
      const isList = char === OPEN_LIST;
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
    } else if (char === CLOSE_OBJECT || char === CLOSE_LIST) {
      this.#lists -= Number(levels.pop()?.isList ?? false);
      if (!named && this.#taking === levels.length) this.#taking = undefined;
    } else if (level && !level.isList && char === COMMA) {
      Object.assign(level, { name: "", atName: true });
    } else if (level?.atName && char === COLON) {
      level.atName = false;
      if (level.name === this.#field && this.#taking === undefined) {
        [this.found, this.#taking] = [true, levels.length];
      }
    } else if (level && char > SPACE && char !== COMMA) {
      if (char === QUOTE || char === APOSTROPHE) [this.#quote, this.#length] = [char, 0];
      if (this.#lists > 0 && !level.atName) this.#propose();
      if (named && this.#taking !== undefined && (char | 32) === code("n")) {
        return `null in its field ${this.#field}`;
      }
    }
  }

  /** The next piece of the text with all but the samples blanked, up to the first thing that is out of place. */
  filter(text: string): { values: string; fault?: Fault } {
    const named = this.#field !== undefined;
    const values = new Uint16Array(text.length);
    let surplus: { at: number; what: string } | undefined;
    for (let i = 0; i < text.length; i++) {
      const char = text.charCodeAt(i);
      const level = this.#levels.at(-1);
      const wasTaking = this.#taking !== undefined;
      let kept = char;
      // Only comments stand outside the objects.
      this.#inComment = !level && char >= SPACE &&
        (this.#inComment || char === code("#") || char === code("/"));
      if (this.#quote) kept = this.#inString(char, level!);
      else if (!this.#inComment) {
        const what = this.#between(char, level);
        // It reads on, to learn the names of the fields that it can suggest.
        if (what) surplus ??= { at: i, what };
        if (named && (char === COMMA || char === CLOSE_OBJECT)) kept = code(END_OF_VALUE);
      }
      const isTaken = wasTaking || !named && this.#taking !== undefined;
      this.#taken += Number(isTaken);
      values[i] = char <= SPACE ? char : isTaken ? kept : SPACE;
    }
    return {
      values: new TextDecoder("utf-16le").decode(values.subarray(0, surplus?.at)),
      fault: surplus && new Fault(`the JSON object holds ${surplus.what}`, this.#choice),
    };
  }

  /** Throws unless the text so far is whole, and holds samples that could not be something else. */
  assertWhole(): void {
    if (this.#levels.length > 0) {
      throw new InputError("its JSON object is not closed. It may have been cut short.");
    }
    if (this.#field !== undefined) {
      if (!this.found) {
        throw new InputError(`it is JSON with no field ${this.#field}. ${this.#choice}`);
      }
    } else if (!this.found) {
      const advice = this.#candidates.size
        ? this.#choice
        : "Save the samples as a list in their original order, not as counts.";
      throw new InputError(`it is a JSON object with no list. ${advice}`);
    } else if (this.#longestOther > this.#taken) {
      throw new InputError(
        `the JSON object holds a string that is longer than its list. ${this.#choice}`,
      );
    }
  }
}
