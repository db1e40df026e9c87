"""Lower bounds under further resources, release times and dependencies. See docs/queues.md."""
