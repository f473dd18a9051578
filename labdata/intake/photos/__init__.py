"""Photos: checked, stored and served."""
