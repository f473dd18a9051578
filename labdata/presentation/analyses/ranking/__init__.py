"""How a stored ranking is shown."""
