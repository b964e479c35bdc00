"""Confirming stored results by computing anew (docs/proofs/verifying.md)."""
