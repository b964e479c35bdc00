"""The commands of Maple, Mathematica and SymPy."""

import pytest

from sage_dfasy import PRecursiveSequence
from sage_dfasy.errors import InputError


def test_the_arguments_of_a_command_count():
    with pytest.raises(InputError, match="5 in the text but 1 in the terms"):
        PRecursiveSequence("rsolve(y(n+1) - 2*y(n), y(n), {y(0): 5})", [1])
    with pytest.raises(InputError, match="asks for b"):
        PRecursiveSequence("RSolve[{a[n] == 2 a[n-1], a[0] == 1}, b[n], n]")
