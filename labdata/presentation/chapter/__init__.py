"""A campaign as a chapter of a thesis."""
