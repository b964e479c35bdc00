"""Start Sage, whichever way it was installed. Its modules import cleanly only after one of these."""

import signal
import sys
import threading
from importlib import import_module
from importlib.util import find_spec

_NO_SAGE = (
    "sage_dfasy needs SageMath, which this Python does not have. In the package's source folder, run one of\n"
    "    pip install .                   (Sage from conda-forge: activate its environment first)\n"
    "    sage -pip install .             (a Sage that has this option, such as Debian's)\n"
    '    pip install ".[passagemath]"    (no Sage: this brings a modular one)'
)
_NOT_MAIN_THREAD = (
    "import sage_dfasy in the main thread: Sage sets signal handlers as it starts, which no other thread may do. "
    "To compute in parallel, use processes."
)


def start() -> None:
    """
    Import Sage, or raise an ``ImportError`` that says what to do.

    EXAMPLES::

        sage: from sage_dfasy._sage import start
        sage: start(); "sage.rings.complex_arb" in sys.modules
        True
    """
    names = ("sage.all__sagemath_symbolics", "sage.all") if find_spec("sage") else ()
    library = next(filter(find_spec, names), None)
    if library is None:
        raise ImportError(_NO_SAGE)
    if "cysignals.pysignals" not in sys.modules:
        if threading.current_thread() is not threading.main_thread():
            raise ImportError(_NOT_MAIN_THREAD)
        _start_cysignals()
    import_module(library)


def _start_cysignals() -> None:
    """
    Import ``cysignals.pysignals``, which swaps Python's handler of SIGFPE and puts it back.

    That fails if the handler is ``None``, as it is when faulthandler was enabled before Python's ``signal`` module.
    """
    import_module("cysignals")
    unknown = signal.getsignal(signal.SIGFPE) is None
    if unknown:
        signal.signal(signal.SIGFPE, signal.SIG_DFL)
    pysignals = import_module("cysignals.pysignals")
    if unknown:  # Sage's own handler went too; it is the same for every fatal signal
        pysignals.setossignal(signal.SIGFPE, pysignals.getossignal(signal.SIGSEGV))
