"""Making concrete: what to weigh, how its aggregates are graded, and whether it reaches its target."""
