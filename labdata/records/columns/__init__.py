"""A campaign's own columns: their names, formulas and meanings."""
