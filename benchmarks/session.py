"""The measurements of one run, and those of the earlier run that it is compared with."""

from __future__ import annotations

import hashlib
import json
import os
import platform
import sys
from pathlib import Path

from .cases import Case
from .timer import USUAL, Timer, Timing


def machine() -> str:
    processor = platform.processor() or platform.machine()
    if Path("/proc/cpuinfo").exists():
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), processor)
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


class Session:
    """Measures each thing once, however many sections ask for it."""

    def __init__(
        self, ore_python: str | None, earlier: Path | None, timeout: float, release: tuple[str, Path] | None = None
    ) -> None:
        self.timeout, self.release = timeout, release and f"release {release[0]}"
        self.earlier = json.loads(earlier.read_text()) if earlier else None
        self.timers = {"ours": Timer(sys.executable, "ours")}
        if ore_python is not None:
            self.timers["peer"] = Timer(ore_python, "peer")
        if release is not None:
            self.timers["release"] = Timer(sys.executable, "ours", str(release[1]))
            if self.timers["release"].name != str(release[1]):
                raise SystemExit(f"sage_dfasy was not imported from {release[1]}")
        self.timings: dict[str, dict[str, Timing]] = {side: {} for side in self.timers}

    @property
    def rival(self) -> str | None:
        """What we are compared with."""
        return "ore_algebra" if "peer" in self.timers else "the stored run" if self.earlier else None

    def describe(self) -> str:
        if "peer" in self.timers:
            comparison = f"Side by side with {self.timers['peer'].name}."
        elif self.earlier:
            comparison = f"Compared with a stored run of ours on: {self.earlier['machine']}."
        elif self.release:
            comparison = f"Side by side with {self.release}."
        else:
            comparison = (
                "Nothing to compare with: give --ore-python, --release, or --earlier with a run stored by --save."
            )
        return f"Machine: {machine()}.\n{comparison}"

    def _time(self, side: str, case: Case, settings: dict[str, int], seconds: float) -> Timing:
        key = _key(case, settings)
        if key not in self.timings[side]:
            timing = self.timings[side][key] = self.timers[side].time(case, USUAL | settings, seconds)
            outcome = f"{timing['seconds']:.3f} s" if timing["status"] == "ok" else timing["status"]
            print(f"  {side} {case['id']}: {outcome} {timing.get('detail', '')}".rstrip(), file=sys.stderr)
        return self.timings[side][key]

    def ours(self, case: Case, patience: int = 1, seconds: float | None = None, **settings: int) -> Timing:
        """Time ourselves, allowing ``seconds``, or else ``patience`` times the time limit."""
        return self._time("ours", case, settings, seconds or patience * self.timeout)

    def released(self, case: Case, seconds: float, **settings: int) -> Timing:
        return self._time("release", case, settings, seconds)

    def theirs(self, case: Case, patience: int = 1, **settings: int) -> Timing:
        """Time the rival, or look its time up."""
        if "peer" in self.timers:
            return self._time("peer", case, settings, patience * self.timeout)
        return (self.earlier or {}).get("ours", {}).get(_key(case, settings), {"status": "not stored"})

    def save(self, path: Path) -> None:
        path.write_text(json.dumps({"format": 1, "machine": machine(), **self.timings}, indent=1) + "\n")

    def close(self) -> None:
        for timer in self.timers.values():
            timer.close()


def _key(case: Case, settings: dict[str, int]) -> str:
    """Name a measurement by its content too, since two corpora may share an id."""
    digest = hashlib.sha256(json.dumps([case, USUAL | settings], sort_keys=True).encode()).hexdigest()
    return f"{case['id']} {digest[:8]}"
