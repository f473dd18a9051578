"""How a stored comparison of mixes is shown."""
