"""What takes many solves: scans, convergence studies and comparisons."""

from .. import methods as methods  # which registers them
