"""Branch and bound over the schedules of a handful of jobs."""
