import numpy as np
import pytest
from jellium._core import probes
from scipy.interpolate import make_interp_spline


@pytest.mark.parametrize("points", [2**n for n in range(8, 18)])
def test_gaussians_at_every_size(points):
    grid = probes.Grid(points, np.sqrt(np.pi / points) / 1.5)
    r, k = grid.r, grid.k
    f, transform = np.exp(-r * r), np.pi**1.5 * np.exp(-k * k / 4)
    np.testing.assert_allclose(grid.to_k(f), transform, atol=1e-12)
    np.testing.assert_allclose(grid.to_r(transform), f, atol=1e-12)
    np.testing.assert_allclose(grid.gradient(transform), -2 * r * f, atol=1e-10)
    np.testing.assert_allclose(grid.divergence(-2 * r * f), k * k * transform, atol=1e-11)


def test_a_cusp_converges_at_sixth_order_at_every_k():
    def error(points):
        grid = probes.Grid(points, 40 / points)
        return abs(grid.to_k(np.exp(-grid.r), -1) - 8 * np.pi / (1 + grid.k**2) ** 2).max()

    assert np.log2(error(256) / error(512)) == pytest.approx(6, abs=0.05)


def test_it_integrates_the_spline_through_rough_samples_exactly():
    grid = probes.Grid(512, 0.1)
    f = np.zeros(512)
    f[100:110] = np.random.default_rng(1).normal(size=10)
    spline = make_interp_spline(grid.r, grid.r * f, k=11)
    x, w = np.polynomial.legendre.leggauss(12)
    r = (grid.r[:-1, None] + 0.05 * (x + 1)).ravel()
    exact = (
        4 * np.pi / grid.k * (np.sin(np.outer(grid.k, r)) @ (np.tile(w, 511) * 0.05 * spline(r)))
    )
    np.testing.assert_allclose(grid.to_k(f), exact, atol=1e-11)


@pytest.mark.parametrize(("points", "dr"), [(512, 0.1), (1024, 0.05), (4096, 0.13), (128, 0.2)])
def test_resampling(points, dr):
    source, target = probes.Grid(512, 0.1), probes.Grid(points, dr)
    moved = target.resample(np.exp(-source.k), source.dk)
    np.testing.assert_allclose(moved, np.exp(-target.k), atol=5e-8)


def test_misaligned_input():
    grid = probes.Grid(128, 0.1)
    f = np.exp(-grid.r)
    for offset in (1, 8):
        shifted = np.frombuffer(bytes(offset) + f.tobytes(), offset=offset)
        assert grid.to_k(shifted).tolist() == grid.to_k(f).tolist()
