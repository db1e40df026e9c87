"""The provers: an enumeration for a handful of items, and CP-SAT for more."""
