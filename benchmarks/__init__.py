"""Speed, size and memory against their targets. `python -m benchmarks --help` lists the parts."""
