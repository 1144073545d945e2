"""The permutation flow shop: every job visits every machine in turn, and all machines keep one job order."""
