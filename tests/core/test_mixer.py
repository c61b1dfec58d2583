import numpy as np
from jellium._core import probes


def test_a_full_history_serves_the_next_solve():
    """Ten steps span a linear map of ten unknowns, so a new right side takes one extrapolation."""
    random = np.random.default_rng(0)
    matrix = 0.25 * random.standard_normal((10, 10))
    maps = [lambda x, b=b: matrix @ x + b for b in random.standard_normal((2, 10))]
    first, second = probes.mixer_iterations(maps, 10, 1e-7)
    assert first > 10
    assert second == 2
