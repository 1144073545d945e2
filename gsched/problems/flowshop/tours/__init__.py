"""No-wait makespans as the asymmetric travelling salesman problems that they are."""
