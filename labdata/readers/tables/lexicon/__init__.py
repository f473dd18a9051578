"""How this field heads its columns: a module for each kind of table, and `matching` to look them up."""
