"""The recurrence method: formal solutions, and a discrete Levinson argument (docs/proofs/recurrence.md)."""
