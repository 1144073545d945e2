"""Experiments: a config becomes a plan of runs, the runs go into a store, and tables come out of it."""
