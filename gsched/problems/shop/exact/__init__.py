"""Proofs with CP-SAT: the model, and optimal schedules."""
