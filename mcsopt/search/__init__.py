"""The anytime search behind `auto` and `polish`."""
