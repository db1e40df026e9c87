"""Refutations: the formula that says "a plan ends by this height", and the replay of its proof."""
