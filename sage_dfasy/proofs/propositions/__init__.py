"""
Claims in the whole language, decided with transseries.

In: a ``Proposition``, and an ``Operand`` for each sequence in it. Out: a ``Resolution``, from ``driver.resolve``.
"""
