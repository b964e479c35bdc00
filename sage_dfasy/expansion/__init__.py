"""The result type, and the sharpening of its error bound."""
