"""Batches: how they were made, their aggregates, and what strength they reached."""
