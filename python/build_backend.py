"""Lets pip build the package. The work is done by scripts/wheel.ts, in the folder above."""

from __future__ import annotations

import runpy
import subprocess
from pathlib import Path

_HERE = Path(__file__).resolve().parent


def _deno() -> str | None:
    # The package itself cannot be imported yet, because numpy may not be there.
    found: str | None = runpy.run_path(str(_HERE / "trevisan" / "_program.py"))["find_deno"]()
    return found


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    """Ask pip to fetch Deno, unless it is installed."""
    return [] if _deno() else ["deno>=2.7.11,<3"]


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """Write the wheel, and return the name of its file."""
    script = _HERE.parent / "scripts" / "wheel.ts"
    deno = _deno()
    if not deno or not script.exists():
        raise RuntimeError("Building trevisan needs Deno, and the whole of its repository.")
    folder = str(Path(wheel_directory).resolve())
    printed = subprocess.check_output(
        [deno, "run", "--quiet", "--allow-all", str(script), folder], cwd=_HERE.parent
    )
    return Path(printed.decode().splitlines()[-1]).name
