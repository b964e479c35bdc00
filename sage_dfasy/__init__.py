"""Asymptotic expansions of P-recursive sequences with proved error bounds."""

from . import _sage
from .interactive import declare_signatures as _declare_signatures

_sage.start()

from . import catalog  # noqa: E402
from .compatibility import bound_coefficients  # noqa: E402
from .entries import check_entry  # noqa: E402
from .errors import DFAsyError  # noqa: E402
from .monomial import monomial_expansion  # noqa: E402
from .pickles import unpickle  # noqa: E402
from .results import Expansion, Proof, Theorem, Verdict  # noqa: E402
from .sequence import PRecursiveSequence  # noqa: E402

__all__ = [
    "DFAsyError",
    "Expansion",
    "PRecursiveSequence",
    "Proof",
    "Theorem",
    "Verdict",
    "bound_coefficients",
    "catalog",
    "check_entry",
    "monomial_expansion",
    "unpickle",
]
__version__ = "0.2.0"

_declare_signatures([globals()[name] for name in __all__])
