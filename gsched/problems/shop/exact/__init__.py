"""Proofs with CP-SAT: the model, optimal schedules and Pareto fronts."""
