/** Writes the types of the Python package's keywords, from the table of options. A test compares them. */
import { COMMAND_OPTIONS } from "../cli/commands/batch/options.ts";
import { keywordOf } from "../lib/base/options/spelling.ts";
import type { OptionTable, OptionType } from "../lib/base/options/table.ts";

/** Where they go. */
export const TARGET: URL = new URL("../python/trevisan/_options.py", import.meta.url);

const TYPES: Record<OptionType & string, string> = {
  boolean: "bool",
  number: "float",
  probability: "float",
  numberOrNeeded: 'float | Literal["needed"]',
  memory: "int",
  columns: "int | str | Sequence[int | str]",
  span: "tuple[int, int] | Mapping[str, int]",
  shard: "tuple[int, int] | Mapping[str, int]",
  text: "str",
  monitor: "Mapping[str, float]",
  file: "str | os.PathLike[str]",
};

function typeOf(type: OptionType): string {
  if (typeof type === "string") return TYPES[type];
  return "least" in type ? "int" : `Literal[${type.map((word) => `"${word}"`).join(", ")}]`;
}

function classOf(command: string, table: OptionTable): string {
  // The length is the first argument of plan.
  const fields = Object.entries(table).filter(([name]) =>
    command !== "plan" || name !== "inputBits"
  )
    .map(([name, { type }]) => `    ${keywordOf(name, "python")}: ${typeOf(type)} | None\n`);
  return `class ${command[0].toUpperCase()}${command.slice(1)}Options(TypedDict, total=False):\n${
    fields.join("")
  }`;
}

/** The module. */
export function pythonOptions(): string {
  const { stream: _, page: __, ...tables } = COMMAND_OPTIONS;
  return `"""The keywords of each function. scripts/python_options.ts writes this file, so do not edit it."""

# ruff: noqa: E501
# fmt: off

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict


${Object.entries(tables).map(([command, table]) => classOf(command, table)).join("\n\n")}`;
}

if (import.meta.main) await Deno.writeTextFile(TARGET, pythonOptions());
