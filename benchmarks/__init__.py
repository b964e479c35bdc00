"""Sharpness, time and memory, beside ore_algebra or an earlier run. See ``python -m benchmarks --help``."""
