"""Entering and viewing crack maps."""
