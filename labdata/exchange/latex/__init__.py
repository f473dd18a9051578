"""Tables as LaTeX source."""
