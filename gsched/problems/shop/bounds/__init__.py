"""Lower bounds that need no search. `objective.find_bounds` gathers them."""
