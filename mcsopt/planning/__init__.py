"""Questions that take many runs: how many clusters, which method, and whole batches."""
