"""Photos: checked, stored, served and measured."""
