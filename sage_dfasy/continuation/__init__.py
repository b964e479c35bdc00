"""Local bases, tail bounds and connection matrices (docs/proofs/continuation.md)."""
