"""The checks of a plan and a bound for cutting from stock."""
