/** The end of a help text. */
export function examples(...commands: string[]): string {
  return ["", "Examples:", ...commands.map((command) => `  ${command}`)].join("\n");
}
