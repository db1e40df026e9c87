"""Plans of level bands, each a row of stacks, with a greedy pass for what is left on top."""
