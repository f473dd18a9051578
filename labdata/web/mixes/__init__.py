"""Mixes and batches."""
