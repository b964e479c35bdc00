"""
The recurrence method: Birkhoff's formal solutions, and a discrete Levinson theorem.

In: a sequence with its recurrence. Out: an ``Estimate``.
"""
