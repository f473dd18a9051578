"""Figures and tables of any page as files for a paper."""
