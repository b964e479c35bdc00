"""The result of an attempt to prove a claim."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import InputError, UnsupportedError
from ..progress import guarded
from ..provenance import Provenance, missing_sequence, provenance_of

FORMAT = 1
_STATUSES = ("proved", "disproved", "undecided")
_MARKUP = re.compile(r"<[A-Za-z/!]|(?<!\\)\$|\\(href|url|input|include|write|def|require|html|style|class)")


@dataclass(frozen=True, repr=False)
class Proof:
    r"""
    The verdict on a claim for all ``n >= start``, with the argument for it.

    Proofs come from ``PRecursiveSequence.prove`` and :meth:`from_dict`. They are immutable, hashable and picklable.
    ``bool(proof)`` tells whether the claim is true, and raises an error if it is undecided.

    ATTRIBUTES:

    - ``status`` -- ``"proved"``, ``"disproved"`` or ``"undecided"``
    - ``claim`` -- the inequality as it was understood, as text
    - ``start`` -- the first index of the claim
    - ``counterexample`` -- the least index at which a disproved claim fails, else ``None``
    - ``threshold`` -- the index from which expansions settle a proved claim, else ``None``
    - ``reason`` -- why an undecided claim is so, else ``None``
    - ``assumptions`` -- a tuple of sentences that the verdict rests on, and that were not proved

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: motzkin = PRecursiveSequence("(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1])
        sage: proof = motzkin.prove("log-convex")
        sage: proof.status, proof.start, proof.assumptions, bool(proof)
        ('proved', 1, (), True)
        sage: motzkin.prove("strictly log-convex").counterexample
        2
    """

    status: str
    claim: str
    start: int
    counterexample: int | None
    threshold: int | None
    reason: str | None
    assumptions: tuple[str, ...]
    _lines: tuple[tuple[str, str], ...]  # each as text and as LaTeX
    _provenance: Provenance | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UnsupportedError(f"the claim is undecided, so it has no truth value: {self.reason}")
        return self.status == "proved"

    def __repr__(self) -> str:
        return "\n".join(text for text, _ in self._lines)

    def _latex_(self) -> str:
        return "\\begin{aligned}\n" + " \\\\\n".join("& " + latex for _, latex in self._lines) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    @guarded
    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the proof as plain data, ready for ``json.dumps``. The format is described in ``docs/proving.md``.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
            sage: record = catalan.prove("a(n+1) < 3*a(n)").to_dict()
            sage: record["status"], record["counterexample"]
            ('disproved', 4)
        """
        from ..output import sequences

        return {
            "format": FORMAT,
            "status": self.status,
            "claim": self.claim,
            "start": self.start,
            "counterexample": self.counterexample,
            "threshold": self.threshold,
            "reason": self.reason,
            "assumptions": list(self.assumptions),
            "argument": [{"text": text, "latex": latex} for text, latex in self._lines],
            **sequences.write(self._provenance),
        }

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
        from ..output import sequences

        version = _integer(_field(record, "format"), "format")
        if version > FORMAT:
            raise UnsupportedError(f"the proof has format {version}, but this release reads only up to {FORMAT}")
        status = _field(record, "status")
        if version < 1 or status not in _STATUSES:
            raise InputError(f"a stored proof must have format {FORMAT} and one of the statuses {', '.join(_STATUSES)}")

        def only_if(wanted: str, key: str, read: Any) -> Any:
            if status == wanted:
                return read(_field(record, key), key)
            if record.get(key) is not None:
                raise InputError(f"a stored proof that is {status} can have no {key}")
            return None

        start = _integer(_field(record, "start"), "start")
        counterexample, threshold = (
            only_if("disproved", "counterexample", _integer),
            only_if("proved", "threshold", _integer),
        )
        if any(index is not None and index < start for index in (counterexample, threshold)):
            raise InputError("the counterexample or threshold of a stored proof lies before its start")
        lines = tuple(
            (_text(_field(line, "text"), "text"), _text(_field(line, "latex"), "latex"))
            for line in _list(record, "argument")
        )
        if not lines or not lines[0][0].lower().startswith(status):
            raise InputError(f"the argument of a stored proof must open with its status, {status}")
        if any(_MARKUP.search(latex) for _, latex in lines):
            raise InputError("the LaTeX of a stored proof holds markup that is no formula")
        claim, reason = _text(_field(record, "claim"), "claim"), only_if("undecided", "reason", _text)
        assumptions = tuple(_text(entry, "assumptions") for entry in _list(record, "assumptions"))
        return cls(status, claim, start, counterexample, threshold, reason, assumptions, lines, sequences.read(record))

    @guarded
    def verify(self, sequence: Any = None, *, others: Any = None) -> bool:
        r"""
        Return whether the verdict, under its assumptions, is confirmed by deciding the claim anew.

        INPUT:

        - ``sequence`` -- (optional) the ``PRecursiveSequence`` that the claim is to be about. The default is the one
          that the proof holds; an older record holds none

        - ``others`` -- (optional) with ``sequence``, the further sequences, as for ``PRecursiveSequence.prove``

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
        from ..verifying.proofs import is_confirmed

        own = self._provenance
        if sequence is not None:
            given = provenance_of(sequence, others)
            if own is not None:
                further = {**own.others, **given.others}
                names = tuple(name for name in dict.fromkeys([*own.names, *given.names]) if name not in further)
                given = replace(given, analytic=own.analytic, names=names, others=further, options=own.options)
            own = given
        elif others is not None:
            raise InputError("others go with the sequence itself, as in verify(f, others={'b': g})")
        if own is None:
            raise missing_sequence()
        return bool(own.names) and is_confirmed(self, own)


def _field(record: Any, key: str) -> Any:
    if not isinstance(record, Mapping):
        raise InputError(f"a stored proof must be made of dicts, not of {type(record).__name__}")
    if key not in record:
        raise InputError(f"a stored proof lacks the field {key!r}")
    return record[key]


def _integer(value: Any, key: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value != int(value):
        raise InputError(f"the field {key!r} of a stored proof must be an integer")
    return int(value)


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str) or not value.isprintable():
        raise InputError(f"the field {key!r} of a stored proof must hold printable text")
    return value


def _list(record: Any, key: str) -> list[Any]:
    value = _field(record, key)
    if not isinstance(value, (list, tuple)):
        raise InputError(f"the field {key!r} of a stored proof must be a list")
    return list(value)
