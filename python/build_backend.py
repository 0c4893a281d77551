"""Lets pip build the package. The wheel is written by the project's scripts/wheel.ts."""

from __future__ import annotations

import io
import json
import re
import runpy
import subprocess
import tarfile
from pathlib import Path

_HERE = Path(__file__).resolve().parent
# A source distribution holds the project in a folder of its own, beside a copy of this file.
_INNER = "project"
_PROJECT = _HERE / _INNER if (_HERE / _INNER).is_dir() else _HERE.parent
_FOLDERS = ["cli", "lib", "scripts", "python/trevisan"]
_FILES = ["mod.ts", "deno.json", "deno.lock", "package.json", "LICENSE", "README.md"]
_OLDEST_DENO = "2.7.11"


def _numbers_of(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def _deno() -> str | None:
    """A Deno that is new enough, if there is one."""
    # The package itself cannot be imported yet, because numpy may not be there.
    module = _PROJECT / "python" / "trevisan" / "_program.py"
    found: str | None = runpy.run_path(str(module))["find_deno"]()
    if not found:
        return None
    version = subprocess.check_output([found, "--version"], text=True)
    return found if _numbers_of(version) >= _numbers_of(_OLDEST_DENO) else None


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    """Ask pip to fetch Deno, unless one that is new enough is installed."""
    return [] if _deno() else [f"deno>={_OLDEST_DENO},<3"]


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """Write the wheel, and return the name of its file."""
    script = _PROJECT / "scripts" / "wheel.ts"
    deno = _deno()
    if not deno or not script.exists():
        raise RuntimeError(
            f"Building trevisan needs Deno {_OLDEST_DENO} or later, and its whole repository."
        )
    folder = str(Path(wheel_directory).resolve())
    printed = subprocess.check_output(
        [deno, "run", "--quiet", "--allow-all", str(script), folder], cwd=_PROJECT
    )
    return Path(printed.decode().splitlines()[-1]).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Write an archive of all that a wheel is built from, and return the name of its file."""
    version = json.loads((_PROJECT / "package.json").read_text(encoding="utf-8"))["version"]
    top = f"trevisan-{version}"
    # A field that the wheel has, and that is not given here, must be named as dynamic.
    dynamic = ["Summary", "License", "Requires-Python", "Requires-Dist"]
    fields = ["Metadata-Version: 2.2", "Name: trevisan", f"Version: {version}"]
    metadata = "\n".join([*fields, *(f"Dynamic: {name}" for name in dynamic), ""]).encode()

    def wanted(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if "__pycache__" in member.name else member

    with tarfile.open(Path(sdist_directory) / f"{top}.tar.gz", "w:gz") as archive:
        for name in ["pyproject.toml", "build_backend.py"]:
            archive.add(_HERE / name, f"{top}/{name}")
        for name in [*_FOLDERS, *_FILES, "python/pyproject.toml"]:
            archive.add(_PROJECT / name, f"{top}/{_INNER}/{name}", filter=wanted)
        member = tarfile.TarInfo(f"{top}/PKG-INFO")
        member.size = len(metadata)
        archive.addfile(member, io.BytesIO(metadata))
    return f"{top}.tar.gz"
