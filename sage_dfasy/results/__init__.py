"""
What users hold.

In: the plain data of the rooms below. Out: ``Expansion``, ``Theorem``, ``Proof`` and their parts,
whose methods call those rooms.
"""

from .closed_form import ClosedForm
from .expansion import Expansion
from .proof import Proof
from .terms import ErrorTerm, Term
from .theorem import Theorem

__all__ = ["ClosedForm", "ErrorTerm", "Expansion", "Proof", "Term", "Theorem"]
