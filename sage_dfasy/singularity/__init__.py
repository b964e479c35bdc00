"""Singularity analysis with error bounds (docs/proofs/singularity.md)."""
