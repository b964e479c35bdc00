"""Numbers that every room shares: balls, algebraic numbers, embedded number fields."""
