"""How a stored Taguchi analysis is shown."""
