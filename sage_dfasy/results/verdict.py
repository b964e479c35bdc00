"""The verdict on a published line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..checking.judgements import Judgement
from ..errors import UnsupportedError
from ..output.formulas import printable, words
from ..output.latex import to_latex
from ..pickles import Stored


@dataclass(frozen=True, repr=False)
class Verdict(Stored):
    r"""
    What ``PRecursiveSequence.check`` found. It is immutable, hashable and picklable.

    ``bool(verdict)`` is false if the line is refuted, true if it is proved or agrees, and an error if it is undecided.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan().check("a(n) ~ 4^n/(sqrt(Pi)*n^(1/2))")
        Refuted: the power of n is wrong: its exponent must be lowered by 1.
        Correction: a(n) ~ 4^n/(sqrt(Pi)*n^(3/2)).
    """

    _line: str
    _judgement: Judgement
    _assumptions: tuple[str, ...] = ()

    @property
    def line(self) -> str:
        r"""
        The line that was checked.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().check("a(n+1)/a(n) -> 4").line
            'a(n+1)/a(n) -> 4'
        """
        return self._line

    @property
    def status(self) -> str:
        r"""
        ``"proved"``, ``"agrees"``, ``"refuted"`` or ``"undecided"``.

        A line agrees if its growth is proved and its constants match to :attr:`digits`, but are not proved equal.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: [catalog.franel().check(f"a(n) ~ {c}*8^n/n").status for c in ("0.3675...", "2/(sqrt(3)*Pi)", "1/e")]
            ['proved', 'agrees', 'refuted']
        """
        return self._judgement.status

    @property
    def reason(self) -> str:
        r"""
        Why the line has its status. For a refuted one, this names the part that is wrong.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.factorial().check("a(n) ~ sqrt(Pi*n)*(n/e)^n").reason
            'the constant is wrong: it must be multiplied by sqrt(2)'
        """
        return printable(self._judgement.reason)

    @property
    def correction(self) -> str | None:
        r"""
        The right line in the place of a refuted one, if one was found.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.fibonacci().check("G.f.: 1/(1 - x - x^2)").correction
            'G.f.: x*(1/(1 - x - x^2)).'
        """
        return self._judgement.correction and printable(self._judgement.correction)

    @property
    def digits(self) -> int | None:
        r"""
        To how many digits the constants match, if the line agrees. That is at least 30.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.franel().check("a(n) ~ 2^(3*n+1)/(sqrt(3)*Pi*n)").digits >= 30
            True
        """
        return self._judgement.digits

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        Sentences that the verdict rests on, and that were not proved.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.guess([2^n for n in range(20)]).check("a(n) ~ 2^n").assumptions
            ('the guessed recurrence ...',)
        """
        return self._assumptions

    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the attributes as plain data, ready for ``json.dumps``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: sorted(catalog.catalan().check("a(n+1)/a(n) -> 4").to_dict())
            ['assumptions', 'correction', 'digits', 'line', 'reason', 'status']
        """
        names = "line", "status", "reason", "correction", "digits"
        return {name: getattr(self, name) for name in names} | {"assumptions": list(self.assumptions)}

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UnsupportedError(f"the line is undecided, so it has no truth value: {self.reason}")
        return self.status != "refuted"

    def __repr__(self) -> str:
        condition = ", conditionally" if self.assumptions and self.status != "undecided" else ""
        lines = [f"{self.status.capitalize()}{condition}: {self.reason}{'' if self.reason.endswith('.') else '.'}"]
        lines += [f"Correction: {self.correction}"] * bool(self.correction)
        return "\n".join(lines + [f"Assuming, without proof: {printable(one)}" for one in self.assumptions])

    def _latex_(self) -> str:
        rows = ("& " + to_latex(words(line)) for line in repr(self).splitlines())
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
