"""
Recurrences, differential operators and their solutions, in exact arithmetic.

In: coefficients and first terms. Out: an ``ExactSequence``, and other equations that it is proved to satisfy.
"""
