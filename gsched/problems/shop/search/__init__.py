"""Our own heuristics. Each folder is one method, with its numbers in `tuned`; `plant` and `large` combine methods."""
