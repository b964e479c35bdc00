"""
JSON records of expansions, sequences and proofs, both ways (docs/formats.md).

A record may come from anywhere, so each field is checked, and sizes are limited before any arithmetic.
"""
