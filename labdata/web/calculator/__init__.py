"""The beam calculator."""
