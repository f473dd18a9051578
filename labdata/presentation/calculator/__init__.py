"""The beam calculator's answers."""
