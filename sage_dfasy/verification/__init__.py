"""
Confirming stored results by computing anew.

In: an expansion or a written proof, with the ``Provenance`` of its sequence. Out: whether it is confirmed.
"""
