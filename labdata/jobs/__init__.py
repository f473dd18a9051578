"""Background work: the job row, its runner, recovery and the workers' heartbeats."""
