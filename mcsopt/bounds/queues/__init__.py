"""Lower bounds under further resources, release times and dependencies. See docs/bounds.md."""
