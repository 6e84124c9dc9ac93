"""The harness and the benchmarks. Not part of the wheel."""
