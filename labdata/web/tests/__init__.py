"""Entering and reviewing tests."""
