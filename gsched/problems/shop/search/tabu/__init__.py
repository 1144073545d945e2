"""Tabu search on the disjunctive graph, in a population with path relinking."""
