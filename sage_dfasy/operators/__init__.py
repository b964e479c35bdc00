"""Recurrences, differential operators and their solutions, in exact arithmetic."""
