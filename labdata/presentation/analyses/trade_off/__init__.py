"""How a stored analysis of several responses is shown."""
