"""
Count the closed forms that are found for random constants, which have none.

    python -m benchmarks.recognition [COUNT]
"""

from __future__ import annotations

import random
import sys
from fractions import Fraction
from time import perf_counter

from sage_dfasy import catalog
from sage_dfasy.arithmetic.balls import complex_balls
from sage_dfasy.constants.coefficients import hints_from
from sage_dfasy.constants.recognition import search
from sage_dfasy.reading.numbers import read_number

_BITS = 4000  # more than the search asks for


def main(count: int) -> None:
    """Search with the hints of real terms. One constant in five is complex."""
    sequences = catalog.franel(), catalog.apery(), catalog.involutions(), catalog.legendre("1/3")
    hints = [hints_from(f.asymptotics(1)._data.terms[0].growth) for f in sequences]
    source, found, began = random.Random(0), 0, perf_counter()
    for k in range(count):
        scale = Fraction(10) ** source.randint(-3, 3) / 2**_BITS
        parts = [
            read_number(source.getrandbits(_BITS) * scale * sign, "a constant")
            for sign in (source.choice([1, -1]), k % 5 == 0)
        ]
        constant = search(lambda prec, parts=parts: complex_balls(prec)(*parts), hints[k % len(hints)])
        found += constant.product is not None
    print(f"{found} closed forms for {count} random constants, in {(perf_counter() - began) / count:.2f} s each")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
