"""Solvers that are not ours: any program or Python function, in a process of its own, with its answer checked."""
