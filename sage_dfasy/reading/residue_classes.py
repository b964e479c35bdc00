"""One formula from those for each residue class, as in ``a(2*n) = F(n), a(2*n+1) = G(n)``."""

from __future__ import annotations

from collections.abc import Sequence

from .. import limits
from ..closure import formulas
from ..closure.formulas import number
from ..syntax.trees import Node
from .definition_reader import index_value
from .standard_form import Standardiser


def linear_index(argument: Node, index: str) -> tuple[int, int] | None:
    """Return ``p`` and ``r`` if a formula is plainly ``p*n + r``."""
    is_plain = all(part.kind in ("name", "number", "sum", "minus", "product") for part in argument.walk())
    if not is_plain or len(argument.find("name")) != 1 or any("/" in part.value for part in argument.find("product")):
        return None
    start, following = (index_value(formulas.substitute(argument, {index: number(n)})) for n in (0, 1))
    return following - start, start


def interleave(equations: Sequence[Node], index: str, standard: Standardiser) -> Node | None:
    """Return the formula for ``a(n)``, or ``None`` unless each class of one modulus has one of these equations."""
    period = len(equations)
    limits.CLASSES.check(period)
    lines = [
        line for equation in equations if (line := linear_index(standard(equation.children[0].children[0]), index))
    ]
    if len({start % period for step, start in lines if step == period}) < period:
        return None

    def quotient(start: int) -> Node:
        difference = formulas.total(formulas.name(index), number(-start))
        return formulas.call("floor", formulas.quotient(difference, number(period)))

    summands = []
    for (_, start), equation in zip(lines, equations):
        is_in_class = formulas.total(quotient(start), formulas.negative(quotient(start + 1)))
        summands.append(formulas.product(is_in_class, standard(equation.children[1], {index: quotient(start)})))
    return formulas.total(*summands)
