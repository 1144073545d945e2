"""Annealing on each machine's sequence, for shops in which a job is one operation. It is far quicker than a list."""
