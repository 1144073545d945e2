"""Simulated annealing on a soft makespan, for large shops without a plant's rules."""
