"""Speed, memory, faults and load. `python -m benchmarks` runs them all; docs/figures.md gives the method."""
