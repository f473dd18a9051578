"""Tests and their curves."""
