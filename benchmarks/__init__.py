"""Timings beside their baselines. Run ``python -m benchmarks [name ...]``."""
