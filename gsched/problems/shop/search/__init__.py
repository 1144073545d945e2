"""Our own heuristics: dispatching, list scheduling and local search."""
