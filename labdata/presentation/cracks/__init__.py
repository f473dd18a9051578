"""Crack maps."""
