"""The search for large textbook shops: annealing on a soft makespan, in sweeps over windows of time."""
