"""The rows of the report: a measure, its figure, and its target."""

from __future__ import annotations

from collections.abc import Iterator

from .timer import Timing

Rows = Iterator[tuple[str, str, str]]


def is_ok(*timings: Timing) -> bool:
    return all(timing["status"] == "ok" for timing in timings)


def listed(names: list[str], prefix: str = "") -> str:
    return f" ({prefix}{', '.join(names[:12])}{', ...' if len(names) > 12 else ''})" if names else ""
