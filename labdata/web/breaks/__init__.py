"""Crushing: the break sheet, one specimen at the press, and what a scanned label opens."""
