"""One argument for each source of a bound: what its certificate holds, and what that proves."""
