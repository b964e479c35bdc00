"""Which version of the package a process has, so that all results of a batch come from the same one."""

from __future__ import annotations

import hashlib
from importlib import metadata, util
from pathlib import Path


def describe() -> dict[str, str | None]:
    """Return the version number and a digest of the source, which tells apart the states between two releases."""
    package = util.find_spec("sage_dfasy")  # importing it would start Sage
    if package is None or package.origin is None:
        raise ModuleNotFoundError("No module named 'sage_dfasy'", name="sage_dfasy")
    digest = hashlib.sha256()
    for folder in (Path(package.origin).parent, Path(__file__).parent):
        for file in sorted(folder.rglob("*")):
            if file.suffix in (".py", ".lark") and not any(part[0] == "." for part in file.relative_to(folder).parts):
                digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    try:
        version = metadata.version("sage-dfasy")
    except metadata.PackageNotFoundError:  # run from its source folder
        version = None
    return {"version": version, "source": digest.hexdigest()[:8]}


def difference(ours: dict[str, str | None], theirs: dict[str, str | None]) -> str | None:
    """Say how two results of :func:`describe` differ, if they do."""
    if ours["source"] == theirs["source"] and len({ours["version"], theirs["version"]} - {None}) < 2:
        return None
    here, there = (f"{one['version'] or 'unnumbered'}, source {one['source']}" for one in (ours, theirs))
    return f"has another version of sage-dfasy ({there}) than this machine ({here})"
