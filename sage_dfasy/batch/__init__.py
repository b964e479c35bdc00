"""
Many cases, each with a time limit, in parallel and resumably.

In: a file of cases. Out: a file of results, from ``driver``.
"""
