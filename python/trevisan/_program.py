"""Finds Deno and the program. This module must import no other of the package."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

PERMISSIONS = ["--allow-read", "--allow-write", "--allow-env", "--allow-sys=systemMemoryInfo"]
NO_DENO = "Deno was not found. Install it with: pip install deno"


def find_deno() -> str | None:
    """The Deno of the Python package ``deno``, or else the one on the PATH."""
    try:
        import deno

        return str(deno.find_deno_bin())
    except (ImportError, AttributeError, FileNotFoundError):
        return shutil.which("deno")


def command_line(deno: str) -> list[str]:
    """The words that start the program. In a clone of the repository, that is the source itself."""
    package = Path(__file__).resolve().parent
    if (package / "program").is_dir():
        folder, main = package / "program", "main.js"
        setup = ["--no-config", "--no-lock", "--no-npm", "--no-remote"]
    else:
        folder, main = package.parent.parent, "main.ts"
        setup = ["--config", str(folder / "deno.json")]
    kernel = folder / "dist" / "native" / "kernel.so"
    # Deno reads a comma as the end of a path, so the kernel in such a folder cannot be permitted.
    native = [f"--allow-ffi={kernel}"] if kernel.exists() and "," not in str(kernel) else []
    flags = ["--quiet", "--no-prompt", *setup, *PERMISSIONS, *native]
    return [deno, "run", *flags, str(folder / "cli" / main)]


def environment() -> dict[str, str]:
    """The caller's environment, with Deno told not to look for updates."""
    return {**os.environ, "DENO_NO_UPDATE_CHECK": "1"}


def main() -> None:
    """The ``trevisan`` command."""
    deno = find_deno()
    if not deno:
        sys.exit(f"error: {NO_DENO}")
    words = [*command_line(deno), *sys.argv[1:]]
    if os.name == "posix":
        os.execve(deno, words, environment())
    # Windows cannot replace a process. The program hears Ctrl+C itself, and needs time to clean up.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(words, env=environment()))
