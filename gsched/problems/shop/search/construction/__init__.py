"""Ways to make a first schedule: list scheduling, dispatching, and diving with propagation."""
