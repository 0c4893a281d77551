/**
 * Refuses a long option that was written with one dash. Commander would read it letter by letter,
 * so -health-tests would print the help in place of a key, and -output would name a file "utput".
 */
import type { Command, Option } from "commander";
import { InputError } from "../../lib/base/errors.ts";
import { refuseUnknown } from "./define.ts";

/** These letters end the program at once, so that nothing after them would be looked at. */
const FINAL_LETTERS = "hV";

/**
 * Throws unless a word is one or more short options. Returns the last if its value is the next
 * word.
 */
function checkShort(command: Command, word: string): Option | undefined {
  const name = word.split("=")[0];
  const longs = [...command.options.map(({ long }) => long), "--help", "--version"];
  if (longs.includes(`-${name}`)) {
    throw new InputError(`${name} is a long option, which needs two dashes. Write -${word}`);
  }
  for (let at = 1; at < word.length; at++) {
    const [letter, rest] = [word[at], word.slice(at + 1)];
    if (FINAL_LETTERS.includes(letter) && rest) refuseUnknown(command, word);
    const option = command.options.find(({ short }) => short === `-${letter}`);
    if (!option?.required) continue;
    if (!rest.startsWith("=")) return rest ? undefined : option;
    throw new InputError(
      `a short option takes no equals sign. Write -${letter} ${rest.slice(1)} or ` +
        `${option.long}${rest}`,
    );
  }
}

/** Looks at all the words of a command that stand for options. */
export function checkDashes(command: Command, words: readonly string[]): void {
  for (let i = 0; i < words.length && words[i] !== "--"; i++) {
    const option = /^-[a-z]/i.test(words[i])
      ? checkShort(command, words[i])
      : command.options.find(({ long }) => long === words[i]);
    if (option?.required) i++;
  }
}
