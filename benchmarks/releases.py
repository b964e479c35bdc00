"""An earlier release, to be timed side by side."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .timer import ROOT


@contextmanager
def source_of(release: str | None) -> Iterator[Path | None]:
    """Yield a folder with the package of a release, which is such a folder or a git revision."""
    if release is None or Path(release, "sage_dfasy").is_dir():
        yield None if release is None else Path(release).resolve()
        return
    try:
        archive = subprocess.run(["git", "archive", "--", release], cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(f"{release} is neither a folder that holds sage_dfasy nor a git revision") from None
    with TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder).resolve()
