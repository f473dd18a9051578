"""Casting a batch: its moulds, labels, weighing sheet and notching."""
