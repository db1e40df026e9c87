"""Column generation: one loop that takes pricers, one covering LP, and one dive."""
