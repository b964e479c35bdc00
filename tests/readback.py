"""Read a printed theorem back from its text alone, and compare it with exact terms."""

import ast
import operator
import re
from dataclasses import dataclass

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

PREC = 2500
BALLS = ComplexBallField(PREC)
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_CONSTANTS = {
    "pi": BALLS.pi(),
    "e": BALLS(1).exp(),
    "I": BALLS(0, 1),
    "euler_gamma": BALLS(BALLS.base().euler_constant()),
    "catalan": BALLS(BALLS.base().catalan_constant()),
}
_FUNCTIONS = {
    "Re": lambda x: x.real(),
    "abs": abs,
    "coth": lambda x: 1 / x.tanh(),
    "factorial": lambda x: (x + 1).gamma(),
    "zeta": lambda s, *shift: s.zeta(*shift),
    "bessel_I": lambda order, x: x.bessel_I(order),
    "bessel_J": lambda order, x: x.bessel_J(order),
    "bessel_K": lambda order, x: x.bessel_K(order),
    "decimal": lambda top, bottom: top / bottom,
    "digits": lambda top, bottom: ((top + QQ(1) / 2) / bottom).real().add_error((1 / (2 * bottom)).real()),
}


def _exact(match):
    exponent = int(match[3] or 0) - len(match[2] or "")
    top, bottom = ZZ(match[1] + (match[2] or ""), 10) * ZZ(10) ** max(exponent, 0), ZZ(10) ** max(-exponent, 0)
    return f"{'digits' if match[4] else 'decimal'}(0x{top.hex()}, 0x{bottom.hex()})"


def value_of(text, names=()):
    """Evaluate a formula. Digits that end in dots give a ball of all the numbers that start with them."""
    text = re.sub(r"(?<![\w.])(\d+)(?:\.(\d+))?(?:e(-?\d+))?(\.\.\.)?", _exact, text)
    text = re.sub(r"(\w+)!", r"factorial(\1)", text).replace("^", "**")
    names = {**_CONSTANTS, **dict(names)}

    def walk(node):
        if isinstance(node, ast.Constant):
            return BALLS(ZZ(node.value))
        if isinstance(node, ast.Name):
            return BALLS(names[node.id])
        if isinstance(node, ast.UnaryOp):
            return -walk(node.operand)
        if isinstance(node, ast.Call):
            name, arguments = node.func.id, map(walk, node.args)
            return BALLS(_FUNCTIONS[name](*arguments) if name in _FUNCTIONS else getattr(next(arguments), name)())
        left, right = walk(node.left), walk(node.right)
        if isinstance(node.op, ast.Pow):
            return left ** (
                ZZ(right) if right.is_exact() and right.real().mid().is_integer() and not right.imag() else right
            )
        return _OPERATORS[type(node.op)](left, right)

    return walk(ast.parse(text.strip(), mode="eval").body)


def _refined_root(polynomial, rough):
    (variable,) = set(re.findall(r"[a-z]", polynomial))
    roots = QQ[variable](polynomial).roots(BALLS, multiplicities=False)
    (root,) = [root for root in roots if root.overlaps(rough)]
    return BALLS(root.real()) if rough.imag().is_zero() else root


@dataclass
class Case:
    right: str
    remainder: str | None
    bound: str | None
    start: int
    residues: list
    modulus: int


@dataclass
class ReadTheorem:
    index: str
    cases: list
    names: dict
    conjectures: dict

    def case_at(self, n):
        (case,) = [case for case in self.cases if n % case.modulus in case.residues]
        return case

    def share(self, n, term):
        """Return a ball for the part of the bound that a term uses. Above 1, the theorem is false."""
        case, names = self.case_at(n), {**self.names, self.index: n}
        if case.bound is None:
            return abs(value_of(case.right, names) - BALLS(term))
        right = case.right.replace(f"{case.remainder}({self.index})", "remainder")
        base, unit = (value_of(right, {**names, "remainder": x}) for x in (0, 1))
        scale = value_of(_slope(right), {**names, "remainder": 1}) if "remainder)" in right else 1
        assert (unit - base).overlaps(BALLS(scale))
        return abs((BALLS(term) - base) / scale) / value_of(case.bound, names).real()


def _slope(right):
    """Return the factor of a remainder that stands last in the last parentheses."""
    depth = 0
    for position in reversed(range(len(right))):
        depth += {")": 1, "(": -1}.get(right[position], 0)
        if not depth:
            return right[:position] + "(remainder)"


def read_theorem(text):
    sentences = re.sub(r"\n {4}(?!which)", " ", text).splitlines()
    theorem, polynomials = ReadTheorem("", [], {}, {}), {}
    for sentence in sentences:
        if found := re.fullmatch(r"\w+\((\w+)\) = (.*?)(?:, +\|(\w+)\(\1\)\| <= (.*))? for all (.*)", sentence):
            theorem.index, scope = (
                found[1],
                re.fullmatch(r"(even |odd )?\w+ >= (-?\d+)(?: with \w+ = (.*) mod (\d+))?", found[5]),
            )
            residues = [int(scope[1] == "odd ")] if not scope[3] else [int(r) for r in scope[3].split(", ")]
            modulus = int(scope[4] or (2 if scope[1] else 1))
            theorem.cases.append(Case(found[2], found[3], found[4], int(scope[2]), residues, modulus))
        elif found := re.fullmatch(
            r"(?:where|and) (\w+)(?: = (.*) is a| is the) root of (.*?)(?: nearest to (.*))?", sentence
        ):
            rough = value_of(found[2]) if found[2] else value_of(found[4]).add_error(QQ(10) ** -8)
            theorem.names[found[1]], polynomials[found[1]] = _refined_root(found[3], rough), found[3]
        elif found := re.fullmatch(r"and (\w+) = (.*) is a conjugate of (\w+)", sentence):
            theorem.names[found[1]] = _refined_root(polynomials[found[3]], value_of(found[2]))
        elif found := re.fullmatch(r"(?:where|and) (\w+) = (.*?)(?: is algebraic of degree \d+)?", sentence):
            theorem.names[found[1]] = value_of(found[2], theorem.names)
        elif found := re.fullmatch(r"(?:where|and) \|(\w+)(.*)\| <= (.*)", sentence):
            theorem.names[found[1]] = (-value_of("0" + found[2])).add_error(value_of(found[3]).real())
        elif found := re.fullmatch(r"Conjecture: (\w+) = (.*) \(agrees to \d+ digits\)", sentence):
            theorem.conjectures[found[1]] = value_of(found[2], theorem.names)
        else:
            assert re.match(r"    which would give|Assuming, without proof: |\w+ may be zero", sentence), sentence
    return theorem


def closest_share(text, sequence, span=40, far=(150, 151, 400, 401)):
    """Try to refute a theorem, and return the largest part of its bound that a term is proved to use."""
    theorem, closest = read_theorem(text), 0.0
    for name, value in theorem.conjectures.items():
        assert value.overlaps(theorem.names[name]), name
    first = min(case.start for case in theorem.cases)
    for n in [*range(first, first + span), *(first + k for k in far)]:
        if n >= theorem.case_at(n).start:
            share = theorem.share(n, sequence._provenance().source.balls(n, n + 1, PREC)[0])
            assert share.contains_zero() if theorem.case_at(n).bound is None else not share > 1, n
            closest = max(closest, float(share.below_abs()))
    return closest
