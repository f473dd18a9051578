"""Exports and archives."""
