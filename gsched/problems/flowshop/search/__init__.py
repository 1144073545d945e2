"""The searches over job orders: NEH, GRASP, iterated greedy and beam search."""
