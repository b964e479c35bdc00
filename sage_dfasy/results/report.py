"""The verdicts on the formula lines of an OEIS entry."""

from __future__ import annotations

import html
import json
from collections import Counter
from dataclasses import dataclass
from typing import Any

from ..limits import brief
from ..output.formulas import printable
from ..pickles import Stored

_WIDTH = 200  # characters of a line, in text


@dataclass(frozen=True, repr=False)
class Report(Stored):
    r"""
    What ``check_entry`` found. In a notebook it is a table.

    EXAMPLES::

        sage: from sage_dfasy import check_entry
        sage: check_entry("%S A000079 1,2,4,8\n%N A000079 a(n) = 2^n.\n%F A000079 G.f.: 1/(1 - 2*x).")
        A000079, by its name "a(n) = 2^n.": 1 proved
        proved     G.f.: 1/(1 - 2*x).
        It has no asymptotic formula. You could add: a(n) ~ 2^n.
    """

    _record: str  # JSON, which is also what a batch stores

    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the ``id``, the ``definition`` that was taken, its ``assumptions``, the ``lines``, and a ``suggestion``.

        EXAMPLES::

            sage: from sage_dfasy import check_entry
            sage: check_entry("%S A000079 1,2,4,8\n%N A000079 a(n) = 2^n.").to_dict()["suggestion"]
            'a(n) ~ 2^n.'
        """
        return json.loads(self._record)

    @property
    def lines(self) -> list[dict[str, Any]]:
        r"""
        For each formula line, a dict with its text as ``line``, and its ``status``, ``reason`` and ``correction``.

        The status is that of a :class:`Verdict`, or ``"skipped"``.

        EXAMPLES::

            sage: from sage_dfasy import check_entry
            sage: report = check_entry("%S A000079 1,2,4,8\n%N A000079 a(n) = 2^n.\n%F A000079 a(n) = A000225(n) + 1.")
            sage: [line["status"] for line in report.lines]
            ['skipped']
        """
        return self.to_dict()["lines"]

    def _frame(self) -> tuple[str, list[str]]:
        """Return the heading, and the remarks after the lines."""
        record = self.to_dict()
        counts = Counter(line["status"] for line in record["lines"])
        summary = ", ".join(f"{count} {status}" for status, count in sorted(counts.items())) or "no formula lines"
        remarks = [f"Assuming, without proof: {assumption}" for assumption in record["assumptions"]]
        remarks += [f"It has no asymptotic formula. You could add: {record['suggestion']}"] * bool(record["suggestion"])
        return f"{brief(record['definition'] or record['id'], 2 * _WIDTH)}: {summary}", remarks

    def __repr__(self) -> str:
        heading, remarks = self._frame()
        rows = [heading]
        for line in self.lines:
            rows.append(f"{line['status']:10} {brief(line['line'], _WIDTH)}")
            is_plain = line["status"] == "proved" and ";" not in line["reason"] and "reading" not in line["reason"]
            rows += [f"{'':10} {line['reason']}"] * (not is_plain)
            rows += [f"{'':10} correction: {line['correction']}"] * bool(line["correction"])
        return "\n".join(map(printable, rows + remarks))

    def _repr_html_(self) -> str:
        def cell(tag: str, text: str | None) -> str:
            # Within <code>, MathJax leaves dollar signs alone.
            return f'<{tag} style="text-align: left"><code>{html.escape(printable(text or ""))}</code></{tag}>'

        (heading, remarks), keys = self._frame(), ("status", "line", "reason", "correction")
        rows = [[cell("th", key) for key in keys], *([cell("td", line[key]) for key in keys] for line in self.lines)]
        table = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
        return f"{cell('p', heading)}<table>{table}</table>" + "".join(cell("p", remark) for remark in remarks)
