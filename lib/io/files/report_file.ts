/** The file that holds a run's report. */
import { InputError } from "../../base/errors.ts";
import type { Warn } from "../../base/given_options.ts";
import { messageOf } from "../../base/words.ts";
import type { Report } from "../stored/report.ts";
import type { Output } from "./output.ts";

/** A stream's report is written again after this long, so that a run that is killed leaves a record. */
const REWRITE_MS = 5000;

/** Saves a report while its run goes on, and when it has ended. */
export class ReportFile {
  readonly #output: Output;
  readonly #report: () => Report;
  readonly #warn: Warn;
  #timer?: ReturnType<typeof setInterval>;
  #isSaved = false;
  #hasWarned = false;

  constructor(output: Output, report: () => Report, warn: Warn) {
    this.#output = output;
    this.#report = report;
    this.#warn = warn;
  }

  #save(): void {
    const bytes = new TextEncoder().encode(`${JSON.stringify(this.#report(), null, 2)}\n`);
    if (this.#isSaved) return this.#output.replace!(bytes);
    this.#output.writeNow(bytes);
    this.#output.publish();
    this.#isSaved = true;
  }

  /** Saves it while the run goes on. A pipe cannot be written again, so it gets only the last report. */
  saveNow(): void {
    if (this.#output.replace) this.#save();
  }

  /** Does that every few seconds. */
  keepCurrent(): void {
    this.#timer = setInterval(() => {
      try {
        this.saveNow();
      } catch (error) {
        if (!this.#hasWarned) {
          this.#warn(
            `the report cannot be kept up to date: ${messageOf(error)}`,
          );
        }
        this.#hasWarned = true;
      }
    }, REWRITE_MS);
  }

  /** Saves the last report. A run that made nothing because of a wrong call or input leaves none. */
  finish(failure: unknown): void {
    clearInterval(this.#timer);
    if (this.#isSaved || !(failure instanceof InputError)) this.#save();
  }
}
