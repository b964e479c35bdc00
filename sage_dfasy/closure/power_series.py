"""Formulas as truncated power series, straight from their definitions."""

from __future__ import annotations

from .values import Values


class SeriesValues(Values):
    """Values of formulas that may hold a coefficient of a series."""
