"""
Singularity analysis with error bounds.

In: a sequence, and the differential equation of its generating function. Out: an ``Estimate``.
The proofs are in chapter 6.
"""
