"""A folder for each kind of analysis, named by its key. Its `blocks` has `present` and `highlight`."""
