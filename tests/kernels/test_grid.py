import pickle

import jellium
import numpy as np
import pytest
from jellium import kernels

GRID = kernels.Grid(1024, 0.05)


def test_filon_is_the_function_of_transforms():
    assert kernels.filon is jellium.transforms.filon


def test_the_points():
    assert (GRID.r[0], GRID.k[0], GRID.dk) == pytest.approx((0.025, np.pi / 102.4, np.pi / 51.2))
    assert kernels.Grid() == GRID == pickle.loads(pickle.dumps(GRID))
    with pytest.raises(ValueError, match="read-only"):
        GRID.r[0] = 1


@pytest.mark.parametrize("width", [0.3, 1, 4])
def test_a_gaussian_in_both_directions(width):
    in_r = np.exp(-((GRID.r / width) ** 2))
    in_k = (np.pi * width**2) ** 1.5 * np.exp(-((GRID.k * width) ** 2) / 4)
    np.testing.assert_allclose(GRID.to_k(in_r), in_k, atol=1e-7)
    np.testing.assert_allclose(GRID.to_r(in_k), in_r, atol=1e-9)


def test_a_cusp_leaves_an_error_of_sixth_order():
    def error(grid):
        return abs(grid.to_k(np.exp(-grid.r)) - 8 * np.pi / (1 + grid.k**2) ** 2)[:200].max()

    assert error(kernels.Grid(512, 0.1)) / error(kernels.Grid(1024, 0.05)) > 2**5.5


def test_lists_and_single_precision_will_do():
    f = np.exp(-GRID.r)
    np.testing.assert_array_equal(GRID.to_k(f.tolist()), GRID.to_k(f))
    np.testing.assert_allclose(GRID.to_k(f.astype(np.float32)), GRID.to_k(f), atol=1e-5)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: kernels.Grid(1000, 0.05), ValueError, "power of two, such as 512 or 1024"),
        (lambda: kernels.Grid(64, 0.05), ValueError, "points must be from 128"),
        (lambda: kernels.Grid(1024.0, 0.05), TypeError, "points must be an integer"),
        (lambda: kernels.Grid(1024, 0), ValueError, "dr must be positive"),
        (lambda: GRID.to_k(GRID.r[1:]), ValueError, "f must have 1024 elements"),
        (lambda: GRID.to_r(np.where(GRID.k > 60, np.nan, 1)), ValueError, "f must be finite"),
        (lambda: GRID.to_k(1j * GRID.r), TypeError, "real numbers"),
        (lambda: GRID.to_k(np.full(1024, 1e308)), ValueError, "overflows"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
