"""What printers share: the walk over a tree, and the precedence of infix notations."""

from __future__ import annotations

from typing import Any, ClassVar

from .formulas import Formula

SUM, PRODUCT, POWER, ATOM = range(4)

_PRECEDENCE = {
    **dict.fromkeys(("minus", "sum", "relation", "claim_relation", "sentence"), SUM),
    **dict.fromkeys(("product", "imaginary_root", "quotient", "scaled"), PRODUCT),
    **dict.fromkeys(("power", "root_of_unity", "claim_factorial"), POWER),
}


def precedence(node: Formula) -> int:
    """Say how tightly the outermost operation of a formula binds."""
    if (node.kind == "number" and node.value.denominator() > 1) or (node.kind == "decimal" and "e" in node.value):
        return PRODUCT
    return _PRECEDENCE.get(node.kind, ATOM)


class Printer:
    """Has a method for each kind of node that it prints, which takes the node and its printed parts."""

    def __call__(self, formula: Formula) -> Any:
        # No recursion: a long chain of quotients in a claim is a deep tree.
        nodes = [formula]
        for node in nodes:
            nodes += node.parts
        printed: dict[int, Any] = {}
        for node in reversed(nodes):
            printed[id(node)] = getattr(self, node.kind)(node, *(printed[id(part)] for part in node.parts))
        return printed[id(formula)]


class InfixPrinter(Printer):
    """The rules that text and LaTeX have in common. A notation fills in the tables."""

    parentheses: ClassVar[str]
    names: ClassVar[dict[str, str]]  # of constants, Greek letters and relations, where they differ from the tree's
    calls: ClassVar[dict[str, str]]  # templates
    marks: ClassVar[dict[str, str]]

    def operand(self, node: Formula, printed: str, least: int) -> str:
        """Add parentheses, unless the node has at least this precedence."""
        return printed if precedence(node) >= least else self.group(node, printed)

    def group(self, node: Formula, inside: str) -> str:
        return self.parentheses.format(inside)

    def constant(self, node: Formula) -> str:
        return self.names.get(node.value, node.value)

    def minus(self, node: Formula, size: str) -> str:
        return "-" + self.operand(node.parts[0], size, PRODUCT)

    def sum(self, node: Formula, first: str, *others: str) -> str:
        return first + "".join(f" - {s[1:]}" if part.negative else f" + {s}" for part, s in zip(node.parts[1:], others))

    def term(self, node: Formula, sequence: str, index: str) -> str:
        return f"{sequence}({index}{int(node.value):+})" if node.value else f"{sequence}({index})"

    def claim_factorial(self, node: Formula, argument: str) -> str:
        return self.operand(node.parts[0], argument, ATOM) + node.value

    def relation(self, node: Formula, first: str, *others: str) -> str:
        return first + "".join(f" {self.names.get(sign, sign)} {side}" for sign, side in zip(node.value, others))

    def mark(self, node: Formula) -> str:
        return self.marks[node.value]

    def sentence(self, node: Formula, *parts: str) -> str:
        return "".join(parts)
