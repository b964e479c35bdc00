"""Closed forms of coefficients. They are for people to read, and never enter a bound."""

from .closed_form import ClosedForm
from .recognition import search, search_ball

__all__ = ["ClosedForm", "search", "search_ball"]
