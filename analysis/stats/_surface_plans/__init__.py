"""Plans for regression and response surfaces."""
