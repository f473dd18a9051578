"""Stored analyses: the pages that all share, and each kind's form and further pages."""
