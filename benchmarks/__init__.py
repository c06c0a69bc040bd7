"""Every figure that the docs quote. `python -m benchmarks` reruns them all, on an otherwise idle computer."""
