"""The verdict on the equality of two sequences, in text and in LaTeX."""

from __future__ import annotations

from ..proofs.identities import Identity
from .argument import WrittenProof, assumption_lines, between, from_index, least_counterexample
from .formulas import printable, relation, term, total, user_symbol, words
from .latex import to_latex
from .text import to_text


def write_identity(identity: Identity) -> WrittenProof:
    """
    Put the verdict in words.

    EXAMPLES::

        sage: from sage_dfasy.output.identities import Identity, write_identity
        sage: write_identity(Identity("b", 0, 2, 2, ())).lines[0][0]
        'Proved: a(n) = b(n) for all n >= 0.'
    """
    start, stop, is_proved = identity.start, identity.stop, identity.order is not None
    left, right = term(user_symbol("a")), term(user_symbol(identity.name))
    status, claim = "proved" if is_proved else "disproved", relation(left, "=", right)
    assumptions = tuple(map(printable, identity.assumptions))
    lines = [
        words(
            status.capitalize(),
            ", conditionally: " if assumptions else ": ",
            claim,
            " for all ",
            from_index(start),
            ".",
        )
    ]
    if identity.order is None:
        lines.append(least_counterexample(stop))
    else:
        recurrence = f" satisfies a recurrence of order {identity.order}, which determines it for "
        lines.append(words("By closure properties, ", total([left, -right]), recurrence, from_index(stop), "."))
    if stop > start:
        closing = ", so the recurrence gives only zeros." if is_proved else "."
        lines.append(words("The exact terms agree for ", between(start, stop), closing))
    elif is_proved:
        lines.append(words("That recurrence gives only zeros."))
    pairs = tuple((to_text(line), to_latex(line)) for line in lines + assumption_lines(assumptions))
    counterexample, threshold = (None, stop) if is_proved else (stop, None)
    return WrittenProof(status, to_text(claim), start, counterexample, threshold, None, assumptions, pairs)
