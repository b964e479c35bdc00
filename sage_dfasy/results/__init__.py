"""
What users hold.

In: the plain data of the rooms below. Out: ``Expansion``, ``Theorem``, ``Proof``, ``Verdict``, ``Report`` and their
parts, whose methods call those rooms.
"""

from .closed_form import ClosedForm
from .expansion import Expansion
from .proof import Proof
from .report import Report
from .terms import ErrorTerm, Term
from .theorem import Theorem
from .verdict import Verdict

__all__ = ["ClosedForm", "ErrorTerm", "Expansion", "Proof", "Report", "Term", "Theorem", "Verdict"]
