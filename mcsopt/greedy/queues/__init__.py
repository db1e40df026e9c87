"""List scheduling under the rules for jobs."""
