"""The Monte Carlo's guide and its local energy in NumPy, for a batch of walkers at once.

Like the kernel, it works in single precision, from the same tables, and for two equal species.
"""

from typing import Any

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float32]
Waves = npt.NDArray[np.complex64]
#: The columns of a pair table.
POTENTIAL, U, U_LAPLACIAN, U_SLOPE, ETA, ETA_SLOPE, ETA_LAPLACIAN = 0, 1, 2, 4, 5, 6, 7


class BatchedGuide:
    def __init__(self, inputs: dict[str, Any], dimension: int, side: float) -> None:
        def floats(name: str, *shape: int) -> Floats:
            return np.asarray(inputs[name], np.float32).reshape(shape)

        self.d, self.side, step = dimension, side, 2 * np.pi / side
        self.k = floats("orbitals", 2, -1, 3)[0, :, :dimension]
        self.G = floats("G", -1, 3)[:, :dimension]
        self.k_steps = np.rint((self.k - self.k[0]) / step).astype(int)
        self.G_steps = np.rint(self.G / step).astype(int)
        self.long_range, self.remainder = floats("waves", 4, -1)[:2], floats("waves", 4, -1)[3]
        like, unlike, _ = floats("backflow_waves", 3, -1)
        self.flow_sizes = np.array([[like, unlike], [unlike, like]]).transpose(2, 0, 1)
        self.three_body, self.constant = float(inputs["three_body"][0]), inputs["constant"]

        self.n = len(self.k)
        self.i, self.j = np.tril_indices(2 * self.n, -1)
        tables = floats("pairs", 3, -1, 4, 8)
        self.pieces = tables.shape[1]
        tables = np.pad(tables, ((0, 0), (0, 1), (0, 0), (0, 0)))  # zeros, past the cell's radius
        self.tables = tables.reshape(-1, 4, 8).transpose(1, 0, 2).copy()
        self.table_starts = (self.i // self.n != self.j // self.n) * (self.pieces + 1)
        # Where each two particles lie in the list of pairs, which ends with a zero for i = j.
        self.pair_of = np.full((2 * self.n, 2 * self.n), self.i.size)
        self.pair_of[self.i, self.j] = self.pair_of[self.j, self.i] = np.arange(self.i.size)

    def _waves(self, x: Floats, steps: npt.NDArray[np.int_]) -> Waves:
        """exp(i G . x), by walker, G and particle."""
        highest = abs(steps).max()
        numbers = np.arange(-highest, highest + 1, dtype=np.float32)[:, None]
        angle = x[:, :, None] * (numbers * np.float32(2 * np.pi / self.side))
        along = np.empty(angle.shape, np.complex64)
        along.real, along.imag = np.cos(angle), np.sin(angle)
        waves = along[:, 0, steps[:, 0] + highest]
        for a in range(1, self.d):
            waves *= along[:, a, steps[:, a] + highest]
        return waves

    def _look_up(self, apart: Floats) -> Floats:
        """Every column, by walker and pair."""
        distance = np.sqrt(np.einsum("waij,waij->wij", apart, apart)[:, self.i, self.j])
        place = np.minimum(self.pieces * np.sqrt(distance * (2 / self.side)), self.pieces)
        piece = np.floor(place)
        t, rows = (place - piece)[..., None], piece.astype(np.intp) + self.table_starts
        values = self.tables[3].take(rows, axis=0)
        for coefficients in self.tables[2::-1]:
            values *= t
            values += coefficients.take(rows, axis=0)
        values /= distance[..., None]
        return np.pad(values.transpose(2, 0, 1), ((0, 0), (0, 0), (0, 1)))

    def _long_waves(self, waves: Waves) -> tuple[Floats, Floats, Floats, Floats]:
        """Their parts of ln |Psi|, of its gradient and its Laplacian, and of the potential."""
        rho = waves.sum(3)
        like, unlike = self.long_range
        field = like[:, None] * rho + unlike[:, None] * rho[..., ::-1]
        u, G2 = (field.conj() * rho).real.sum(2), (self.G**2).sum(1)
        force = (field.conj()[..., None] * waves).imag.reshape(len(waves), -1, 2 * self.n)
        laplacian = 2 * (u - 2 * self.n * like) @ G2
        return -u.sum(1), 2 * self.G.T @ force, laplacian, abs(rho.sum(2)) ** 2 @ self.remainder

    def _wave_backflow(self, waves: Waves) -> tuple[Floats, Floats, Floats]:
        """Its shifts, half of their Laplacians, and its M by walker, i, element and j."""
        count, walkers, N = len(self.flow_sizes), len(waves), 2 * self.n
        G, waves = self.G[:count], waves[:, :count]
        field = np.einsum("gst,wgt->wgs", self.flow_sizes, waves.sum(3))
        sines = (waves * field.conj()[..., None]).imag.reshape(walkers, count, N)
        # The blocks are one product of matrices for each species of i.
        parts = np.concatenate([waves.real, waves.imag], 1)
        a, b = np.tril_indices(self.d)
        weights = np.tile(
            (G[:, a] * G[:, b])[:, None, :, None] * self.flow_sizes[:, :, None], (2, 1, 1, 1)
        )
        right = weights.transpose(1, 0, 2, 3)[..., None] * parts[:, None, :, None]
        blocks = parts.transpose(0, 2, 3, 1) @ right.reshape(walkers, 2, 2 * count, -1)
        return G.T @ sines, -(G.T * (G**2).sum(1)) @ sines, blocks.reshape(walkers, N, -1, N)

    def __call__(self, positions: npt.NDArray[np.float64]) -> tuple[Floats, Floats, Floats]:
        """ln |Psi|, its gradient and the local energy, from positions by walker, axis, particle."""
        r = (positions - self.side * np.rint(positions / self.side)).astype(np.float32)
        walkers, d, N = r.shape
        n, diagonal = self.n, np.arange(N)
        apart = r[..., None] - r[:, :, None]
        apart -= self.side * np.rint(apart * (1 / self.side))

        # 1. The Jastrow factor and the potential.
        columns = self._look_up(apart)
        waves = self._waves(r, self.G_steps).reshape(walkers, -1, 2, n)
        log_psi, gradient, laplacian, potential = self._long_waves(waves)
        log_psi -= columns[U].sum(1) / 2
        laplacian -= columns[U_LAPLACIAN].sum(1)
        potential += columns[POTENTIAL].sum(1) + self.constant
        pairs = columns[U_SLOPE:].take(self.pair_of, axis=2)
        push, shift, shift_laplacian = (
            np.einsum("wij,waij->wai", pairs[c - U_SLOPE], apart)
            for c in (U_SLOPE, ETA, ETA_LAPLACIAN)
        )
        gradient -= push / 2

        # 2. The backflow's waves, and its Jacobian less one.
        wave_shift, wave_laplacian, wave_blocks = self._wave_backflow(waves)
        shift += wave_shift
        shift_laplacian += wave_laplacian
        A, sloped = np.empty((walkers, d, N, d, N), np.float32), -pairs[ETA_SLOPE - U_SLOPE]
        for a in range(d):
            for b in range(a + 1):
                block = sloped * apart[:, a] * apart[:, b]
                if a == b:
                    block -= pairs[ETA - U_SLOPE]
                block -= wave_blocks[:, :, a * (a + 1) // 2 + b]
                block[:, diagonal, diagonal] -= block.sum(2)
                A[:, a, :, b] = A[:, b, :, a] = block
        A = A.reshape(walkers, d * N, d * N)
        deformation = np.einsum("wij,wij->w", A, A)
        A[:, np.arange(d * N), np.arange(d * N)] += 1

        # 3. The determinants.
        phi = self._waves(r + shift, self.k_steps).reshape(walkers, n, 2, n).transpose(0, 2, 3, 1)
        log_psi += np.linalg.slogdet(phi)[1].sum(1)
        slopes = (phi[:, :, None] * (1j * self.k.T[:, None])).reshape(walkers, 2, d * n, n)
        F = (slopes @ np.linalg.inv(phi)).reshape(walkers, 2, d, n, n)
        rows = A.reshape(walkers, d, 2, n, -1).swapaxes(1, 2).reshape(walkers, 2, d * n, -1)
        B = (rows @ rows.swapaxes(2, 3)).reshape(walkers, 2, d, n, d, n)
        weights = np.einsum("wsajbj->wsajb", B)[..., None] - B
        for sign, part in ((1, F.real), (-1, F.imag)):
            left, right = part.copy(), part.transpose(0, 1, 4, 2, 3).copy()
            inner = np.einsum("wsajbl,wsjbl->wsajl", weights, right)
            laplacian += sign * np.einsum("wsajl,wsajl->w", inner, left)

        # 4. The three-body factor, and the derivatives by r.
        by_x = np.einsum("wsajj->wasj", F).reshape(walkers, d, N)
        pull = 2 * self.three_body * shift
        real = by_x.real - pull
        log_psi -= (pull * shift).sum((1, 2)) / 2
        laplacian += 2 * (real * shift_laplacian).sum((1, 2)) - 2 * self.three_body * deformation
        by_r = A @ np.stack([real, by_x.imag], 3).reshape(walkers, d * N, 2)
        gradient = (gradient + pull).reshape(walkers, -1) + by_r[..., 0]
        squares = (gradient**2).sum(1) - (by_r[..., 1] ** 2).sum(1)
        return log_psi, gradient, potential - laplacian - squares
