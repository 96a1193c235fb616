"""The benchmarks. Each checks its answer, and runs its baseline on the same input."""
