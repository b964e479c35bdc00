"""The choice of ore_algebra as the engine. Nothing else in the package imports it."""

from __future__ import annotations

import warnings

from ..errors import UnsupportedError
from .engine import Engine

_INSTRUCTIONS = "https://github.com/mkauers/ore_algebra"


def create() -> Engine:
    try:
        with warnings.catch_warnings():  # what ore_algebra imports adds warning filters
            from .ore_engine import OreEngine
    except Exception as failure:  # binaries built for another Sage fail in many ways
        is_absent = isinstance(failure, ModuleNotFoundError) and failure.name == "ore_algebra"
        state = "is not installed" if is_absent else f"could not be imported ({type(failure).__name__}: {failure})"
        raise UnsupportedError(
            f'engine="ore_algebra" needs the package ore_algebra, which {state}. '
            f'See its install instructions at {_INSTRUCTIONS}, or use engine="builtin"'
        ) from (None if is_absent else failure)
    return OreEngine()
