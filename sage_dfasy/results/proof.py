"""The result of an attempt to prove a claim."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from ..analysis.provenance import Provenance
from ..errors import InputError, UnsupportedError
from ..output.argument import WrittenProof
from ..output.records import proofs, sequences
from ..pickles import Stored
from ..progress import guarded
from .arguments import missing_sequence, provenance_of


@dataclass(frozen=True, repr=False)
class Proof(Stored):
    r"""
    The verdict on a claim for all ``n >= start``, with the argument for it.

    Proofs come from ``PRecursiveSequence.prove`` and :meth:`from_dict`. They are immutable, hashable and picklable.
    ``bool(proof)`` tells whether the claim is true, and raises an error if it is undecided.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: motzkin = PRecursiveSequence("(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1])
        sage: proof = motzkin.prove("log-convex")
        sage: proof.status, proof.start, proof.assumptions, bool(proof)
        ('proved', 1, (), True)
        sage: motzkin.prove("strictly log-convex").counterexample
        2
    """

    _written: WrittenProof
    _provenance: Provenance | None = field(default=None, compare=False)

    def __setstate__(self, old: dict[str, Any]) -> None:
        lines = old.pop("_lines")
        vars(self).update(_written=WrittenProof(**old, lines=lines))

    @property
    def status(self) -> str:
        r"""
        ``"proved"``, ``"disproved"`` or ``"undecided"``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().prove("log-convex").status
            'proved'
            sage: catalog.catalan().prove("log-concave").status
            'disproved'
        """
        return self._written.status

    @property
    def claim(self) -> str:
        r"""
        The inequality as it was understood, as text.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().prove("log-convex").claim
            'a(n-1)*a(n+1) >= a(n)^2'
        """
        return self._written.claim

    @property
    def start(self) -> int:
        r"""
        The first index of the claim.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().prove("a(n) >= a(n-2)").start
            2
        """
        return self._written.start

    @property
    def counterexample(self) -> int | None:
        r"""
        The least index at which a disproved claim fails, else ``None``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().prove("a(n+1) < 3*a(n)").counterexample
            4
        """
        return self._written.counterexample

    @property
    def threshold(self) -> int | None:
        r"""
        The index from which expansions show a proved claim to hold, else ``None``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().prove("a(n) > 3^n", start=17).threshold >= 17
            True
            sage: catalog.catalan().prove("a(n) > 3^n").threshold is None
            True
        """
        return self._written.threshold

    @property
    def reason(self) -> str | None:
        r"""
        Why an undecided claim is so, else ``None``.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: waves = PRecursiveSequence("a(n+2) = 2*a(n+1) - 5*a(n)", [1, 1])
            sage: waves.prove("a(n)^2 > 0", limit=100).reason
            'the largest terms oscillate, ...; there is no counterexample below n = ...'
        """
        return self._written.reason

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        Sentences that the verdict rests on, and that were not proved.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: guessed = PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)])
            sage: guessed.prove("increasing").assumptions
            ('the guessed recurrence ...',)
        """
        return self._written.assumptions

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UnsupportedError(f"the claim is undecided, so it has no truth value: {self.reason}")
        return self.status == "proved"

    def __repr__(self) -> str:
        return "\n".join(text for text, _ in self._written.lines)

    def _latex_(self) -> str:
        return (
            "\\begin{aligned}\n" + " \\\\\n".join("& " + latex for _, latex in self._written.lines) + "\n\\end{aligned}"
        )

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    @guarded
    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the proof as plain data, ready for ``json.dumps``. The format is described in ``docs/formats.md``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalan = catalog.catalan()
            sage: record = catalan.prove("a(n+1) < 3*a(n)").to_dict()
            sage: record["status"], record["counterexample"]
            ('disproved', 4)
        """
        return proofs.write(self._written) | sequences.write(self._provenance)

    @classmethod
    @guarded
    def from_dict(cls, record: Any) -> Proof:
        r"""
        Return the proof that :meth:`to_dict` stored, in this release or an earlier one.

        The form of the record is checked. To check its truth, call :meth:`verify`.

        EXAMPLES::

            sage: import json
            sage: from sage_dfasy import PRecursiveSequence, Proof
            sage: proof = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1]).prove("increasing")
            sage: Proof.from_dict(json.loads(json.dumps(proof.to_dict()))) == proof
            True
        """
        return cls(proofs.read(record), sequences.read(record))

    @guarded
    def verify(self, sequence: Any = None, *, others: Any = None) -> bool:
        r"""
        Return whether the verdict, under its assumptions, is confirmed by deciding the claim anew.

        INPUT:

        - ``sequence`` -- (optional) the ``PRecursiveSequence`` that the claim is to be about. The default is the one
          that the proof holds; an older record holds none

        - ``others`` -- (optional) with ``sequence``, the further sequences, as for ``PRecursiveSequence.prove``.
          Those that are not passed are taken from the proof

        ``True`` confirms the status, claim, start and counterexample, and the lines that print them. It says nothing
        of the stored steps of the argument, as the claim is decided without them.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence, Proof
            sage: record = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1]).prove("a(n) > 0").to_dict()
            sage: Proof.from_dict(record).verify()
            True
            sage: Proof.from_dict({**record, "claim": "a(n) > 1"}).verify()
            False
        """
        from ..verification.proofs import is_confirmed

        own = self._provenance
        if sequence is not None:
            given = provenance_of(sequence, others)
            if own is not None:
                if given.names[0] in own.others:  # the record would give the name of this sequence to another
                    return False
                further = {**own.others, **given.others}
                names = tuple(name for name in dict.fromkeys([*own.names, *given.names]) if name not in further)
                given = replace(given, analytic=own.analytic, names=names, others=further, options=own.options)
            own = given
        elif others is not None:
            raise InputError("others go with the sequence itself, as in verify(f, others={'b': g})")
        if own is None:
            raise missing_sequence()
        return bool(own.names) and is_confirmed(self._written, own)
