"""Lower bounds. `objective.find_bounds` gathers the simple ones; `refutation` is the makespan's destructive bound."""
