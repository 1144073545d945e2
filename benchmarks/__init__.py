"""Speed and quality targets, each measured beside its peer in the same run. docs/benchmarks.md gives the method."""
