"""A batch from the mixer to the press: moulds, weighing, notching and crushing."""
