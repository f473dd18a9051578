"""A campaign's own columns."""
