"""Time and memory of sage_dfasy, beside ore_algebra or an earlier run. See ``python -m benchmarks --help``."""
