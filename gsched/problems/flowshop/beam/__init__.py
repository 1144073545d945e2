"""Beam search: from both ends for the plain makespan, and from the front for everything else."""
