"""How a stored regression is shown."""
