"""How a stored comparison of crack models is shown."""
