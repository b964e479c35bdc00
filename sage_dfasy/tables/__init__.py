"""
Files as people save them.

In: a path to a b-file, a list, or a table from a spreadsheet or a program. Out: its text, or its terms and their first
index, from ``files``.
"""
