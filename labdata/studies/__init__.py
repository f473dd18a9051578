"""Stored analyses, the explorer and the calculator. They compute, and draw nothing."""
