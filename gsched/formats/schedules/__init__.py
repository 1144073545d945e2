"""Schedules and Pareto fronts: written, and read back."""
