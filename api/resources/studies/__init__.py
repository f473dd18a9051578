"""Analyses, models and the calculator."""
