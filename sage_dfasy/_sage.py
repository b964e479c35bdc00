"""Start Sage, whichever way it was installed. Its modules import cleanly only after one of these."""

from importlib import import_module
from importlib.util import find_spec

_ADVICE = (
    "sage_dfasy needs SageMath. Either install it into an existing Sage (run `sage -pip install .` in its "
    'source folder), or let pip bring a modular Sage: `pip install ".[passagemath]"`.'
)


def start() -> None:
    """Import Sage, or raise an ``ImportError`` that says what to install."""
    if find_spec("sage") is not None:
        for name in ("sage.all__sagemath_symbolics", "sage.all"):
            if find_spec(name) is not None:
                import_module(name)
                return
    raise ImportError(_ADVICE)
