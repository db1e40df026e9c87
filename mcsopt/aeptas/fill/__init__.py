"""The greedy fill: real items go into the guess and the LPs' solutions."""
