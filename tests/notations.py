"""Random statements as trees, their values by direct evaluation, and their text in each notation."""

import operator
from fractions import Fraction
from math import comb, factorial

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SUM, PRODUCT, POWER, ATOM = range(4)


def polynomial(random, depth, leaves=()):
    if depth == 0 or random.random() < 0.2:
        return random.choice([("n",), ("number", random.randint(1, 9)), *leaves])
    kind = random.choice(["+", "-", "*", "*", "square", "minus"])
    return (kind, *(polynomial(random, depth - 1, leaves) for _ in range(1 if len(kind) > 1 else 2)))


def coefficient(random, leaves=()):
    top = polynomial(random, 2, leaves)
    return ("/", top, ("+", ("n",), ("number", random.randint(1, 5)))) if random.random() < 0.3 else top


def forcing(random):
    line = ("+", ("n",), ("number", random.randint(1, 3)))
    return random.choice(
        [
            ("power", random.choice([2, 3, -1]), line),
            ("factorial", line),
            ("binomial", ("*", ("number", 2), ("n",)), ("n",)),
            ("iverson", random.choice(list(SIGNS)), random.randint(1, 5)),
            polynomial(random, 1),
        ]
    )


def abbreviations(random):
    """Return definitions of ``c`` and ``p(n)``, and a leaf that uses both."""
    body = ("+", ("c",), polynomial(random, 1))
    return {"c": polynomial(random, 1), "p": body}, ("p", ("+", ("n",), ("number", random.randint(1, 2))))


def value(tree, n, term, definitions):
    kind, *parts = tree
    if kind in ("n", "number"):
        return Fraction(parts[0] if parts else n)
    if kind == "term":
        return term(int(n) + parts[0])
    if kind == "iverson":
        return Fraction(SIGNS[parts[0]](n, parts[1]))
    if kind == "c":
        return value(definitions["c"], n, term, definitions)
    x = [value(part, n, term, definitions) if isinstance(part, tuple) else Fraction(part) for part in parts]
    if kind == "p":
        return value(definitions["p"], x[0], term, definitions)
    operations = {
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "minus": operator.neg,
        "square": lambda x: x * x,
        "power": lambda x, y: x ** int(y),
        "factorial": lambda x: Fraction(factorial(int(x))),
        "binomial": lambda x, y: Fraction(comb(int(x), int(y))),
    }
    return operations[kind](*x)


class Notation:
    """The OEIS's notation. The others change its templates."""

    name, index = "a", "n"
    term, call, times, power, bracket = "{}({})", "p({})", "{}*{}", "{}^({})", "({})"
    factorial, binomial, quotient, square = "{}!", "binomial({}, {})", None, "{}^2"
    equation, signs = "{} = {}", {}
    sentences = (
        "{rule} for {range}, with {values}{where}.",
        "Recurrence: {values}; for {range}, {rule}{where}. - _Ann Author_, Jan 05 2020",
        "{rule} ({range}), {values}{where}",
    )
    claims = ("{rule} for all {range}{where}", "If {range} then {rule}{where}.")

    def text(self, tree, level=SUM):
        text, own = self._text(*tree)
        return text if own >= level else self.bracket.format(text)

    def sequence(self, index):
        return self.term.format(self.name, index)

    def relation(self, left, sign, right):
        return f"{left} {self.signs.get(sign, sign)} {right}"

    def _text(self, kind, *parts):
        if kind in ("n", "number", "c"):
            return {"n": self.index, "c": "c"}.get(kind) or str(parts[0]), ATOM
        if kind == "term":
            return self.sequence(self.index + (f"{parts[0]:+d}" if parts[0] else "")), ATOM
        if kind == "iverson":
            return f"[{self.relation(self.index, *parts)}]", POWER
        if kind in "+-":
            return f"{self.text(parts[0])} {kind} {self.text(parts[1], PRODUCT)}", SUM
        if kind == "*":
            return self.product(self.text(parts[0], PRODUCT), self.text(parts[1], POWER)), PRODUCT
        if kind == "/" and self.quotient:
            return self.quotient.format(*map(self.text, parts)), POWER
        if kind == "/":
            return f"{self.text(parts[0], PRODUCT)}/{self.text(parts[1], POWER)}", SUM
        if kind == "minus":
            return "-" + self.text(parts[0], PRODUCT), SUM
        if kind == "power":
            return self.power.format(parts[0] if parts[0] > 0 else f"({parts[0]})", self.text(parts[1])), POWER
        if kind in ("square", "factorial"):
            return getattr(self, kind).format(self.text(parts[0], ATOM)), POWER
        return (self.call if kind == "p" else self.binomial).format(*map(self.text, parts)), ATOM

    def product(self, left, right):
        return self.times.format(left, right)


class Juxtaposing(Notation):
    explicit = "{}*{}"

    def product(self, left, right):
        clash = right[0] in "0123456789[" or left.endswith(("]", "c")) or (right[0] == "(" and left[-1].isalpha())
        return (self.explicit if clash else self.times).format(left, right)


class Handwritten(Juxtaposing):
    name, index, times, explicit, square = "u", "k", "{} {}", "{}·{}", "{}²"
    signs = {"<=": "≤", ">=": "≥"}
    sentences = ("{values}\n{rule}, {range}{where}", "Let {values} and {rule} whenever {range}{where}")


class Latex(Juxtaposing):
    term, times, explicit, power = "{}_{{{}}}", "{} {}", r"{} \cdot {}", "{}^{{{}}}"
    bracket, binomial, quotient = r"\left({}\right)", r"\binom{{{}}}{{{}}}", r"\frac{{{}}}{{{}}}"
    signs = {"<=": r"\leq", ">=": r"\geq"}
    sentences = (
        r"$${values}$$ $${rule} \quad \text{{for }} {range}{where}$$",
        r"\[ {rule}, \qquad {range}, {values}{where}. \]",
    )
    claims = (r"${rule}$ for ${range}${where}", r"\forall {range}: {rule}{where}")


class Mathematica(Juxtaposing):
    term, call, times, equation = "{}[{}]", "p[{}]", "{} {}", "{} == {}"
    factorial, binomial = "Factorial[{}]", "Binomial[{}, {}]"
    sentences = ("RecurrenceTable[{{{rule}, {values}{where}}}, a, {{n, 0, 20}}]", "{rule} && {values}{where}")


class Maple(Notation):
    name, factorial = "u", "factorial({})"
    sentences = ("rec := {{{rule}, {values}{where}}};", "rsolve({{{rule}, {values}{where}}}, u(n));")


class SymPy(Notation):
    name, power, square, factorial, equation = "y", "{}**({})", "{}**2", "factorial({})", "Eq({}, {})"
    sentences = ("[{rule}, {values}{where}]", "rsolve([{rule}, {values}{where}], y(n))")


NOTATIONS = [Notation(), Handwritten(), Latex(), Mathematica(), Maple(), SymPy()]
