/** Straight-line AssemblyScript on planes. */

/** 0 .. length - 1. */
export const count = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The statements of a function, each value with a name of its own. */
export class Body {
  readonly lines: string[] = [];
  name(expression: string): string {
    const name = `t${this.lines.length}`;
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }
  load(pointer: string, plane: number): string {
    return this.name(`v128.load(${pointer}, ${16 * plane})`);
  }
  store(pointer: string, plane: number, value: string): void {
    this.lines.push(`v128.store(${pointer}, ${value}, ${16 * plane});`);
  }
  sum(...terms: (string | undefined)[]): string {
    return this.name(terms.filter(Boolean).reduce((a, b) => `v128.xor(${a}, ${b})`)!);
  }
  export(signature: string): string {
    return `export function ${signature}: void {\n${this.lines.join("\n")}\n}`;
  }
}
