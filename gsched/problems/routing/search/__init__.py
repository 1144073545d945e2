"""Iterated local search on all routes at once."""
