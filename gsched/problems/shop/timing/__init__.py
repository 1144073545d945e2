"""When an operation may start: the one timing rule that all heuristics call. The checker and CP-SAT keep their own."""
