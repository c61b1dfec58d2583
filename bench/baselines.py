"""The same calculations as the kernels, in vectorised NumPy and SciPy.

Each uses the kernel's own rule and tolerance, and the benchmarks check that the results agree.
"""

import math
from collections.abc import Sequence

import numpy as np
import numpy.typing as npt
from scipy.fft import dct, dst
from scipy.linalg.lapack import dpotrf, dpotrs
from scipy.special import erfc, spherical_jn

Array = npt.NDArray[np.float64]
Rule = tuple[Array, Array]

ALPHA = (4 / (9 * math.pi)) ** (1 / 3)
DENSITY = 1 / (3 * math.pi**2)
KAPPA = 0.6


class JastrowSolver:
    """The `ca` energy at a fixed b. The grid's tables are built once, as the library's are."""

    def __init__(self, points: int, dr: float) -> None:
        node, dk = np.arange(points) + 0.5, math.pi / (points * dr)
        r, k, theta = node * dr, node * dk, node * math.pi / points
        self.r, self.k, self.k2, self.dr, self.dk = r, k, k * k, dr, dk
        m = np.append(np.arange(-24, 0), np.arange(1, 25))[:, None]
        inverse3 = (theta + 2 * math.pi * m) ** -3.0
        spline = theta**9 * (inverse3**4).sum(axis=0)
        alternating = (np.where(abs(m) == 24, 0.5, (-1.0) ** m) * inverse3).sum(axis=0)
        self.filter = 1 / (1 + theta**3 * spline)
        cusp = 2 * self.filter * (alternating - spline)
        self.to_k, self.cusp_k = 2 * math.pi * dr * self.filter / k, 4 * math.pi * dr**2 * cusp / k
        self.to_r = dk * self.filter / (4 * math.pi**2 * r)
        self.cusp_r = -0.75 / DENSITY * dk**3 * cusp / (2 * math.pi**2 * r)
        self.stencil = np.array([-93, 229, -225, 111, -22]) / 24

        self.d3k = dk * k * k / (2 * math.pi**2 * self.filter)
        self.d3r = 4 * math.pi * dr * r * r / self.filter
        gregory = np.linalg.solve(
            node[:6] ** np.arange(1, 7)[:, None], [-1 / 24, 0, 7 / 960, 0, -31 / 8064, 0]
        )
        self.d3r[:6] *= 1 + gregory
        self.ideal_g = 1 - (3 * spherical_jn(1, r) / r) ** 2 / 2
        self.ideal_S = np.where(k < 2, k * (0.75 - k * k / 16), 1)
        self.screened = erfc(KAPPA * r) / r
        self.screened_slope = (
            -(self.screened + 2 * KAPPA / math.sqrt(math.pi) * np.exp(-((KAPPA * r) ** 2))) / r
        )
        self.coulomb_k = 4 * math.pi * np.exp(-((k / (2 * KAPPA)) ** 2)) / (k * k)
        self.norm = k * math.sqrt(dk / (2 * math.pi**2))
        self.window = min(points, int(8 / dk))

    def _hnc(self, near: Array, far: Array, c: Array, tolerance: float) -> tuple[Array, Array]:
        """g and S, by Anderson mixing of the small-k part of c."""
        depth, window = 10, self.window
        residual_steps, image_steps = np.empty((2, depth, window))
        gram = np.zeros((depth, depth))
        last_residual = last_image = c
        for iteration in range(100):
            total = self.ideal_S * (c - far)
            S = self.ideal_S / (1 - DENSITY * total)
            nodal = self.to_r * dst(self.k * (S * total - c), 4, overwrite_x=True) + self.cusp_r
            change = self.ideal_g * (np.exp(nodal - near) - 1)
            image = self.to_k * dst(self.r * (change - nodal), 4, overwrite_x=True)
            image += (self.stencil @ change[:5]) * self.cusp_k
            residual = self.norm * (image - c)
            if residual @ residual < tolerance**2:
                return self.ideal_g + change, S
            c, residual, image = image, residual[:window], image[:window].copy()
            if iteration:
                slot, used = (iteration - 1) % depth, min(iteration, depth)
                residual_steps[slot], image_steps[slot] = (
                    residual - last_residual,
                    image - last_image,
                )
                steps = residual_steps[:used]
                gram[slot, :used] = gram[:used, slot] = steps @ steps[slot]
                c[:window] -= (
                    np.linalg.solve(gram[:used, :used], steps @ residual) @ image_steps[:used]
                )
            last_residual, last_image = residual, image
        raise RuntimeError("the baseline's HNC did not converge")

    def energy(self, rs: float, b: float, tolerance: float = 1e-9) -> float:
        r, k, k2 = self.r, self.k, self.k2
        e2 = 2 * ALPHA * rs
        a = 2 * e2 / math.sqrt(8 * math.pi * DENSITY * e2)
        yukawa = np.exp(np.maximum(-b * r, -250)) / r
        near_slope = a * (self.screened_slope + yukawa * (b + 1 / r))
        phi, far = 4 * math.pi * a * b * b / (k2 * (k2 + b * b)), a * self.coulomb_k
        near_k = phi - far
        g, S = self._hnc(a * (self.screened - yukawa), far, -near_k, tolerance)

        smooth = k * (phi * S - near_k)
        Q_slope = near_slope + self.to_r * (dct(k * smooth, 4) - dst(smooth, 4) / r)
        kinetic = self.d3k @ (k2 * (phi**2 * S - near_k**2))
        kinetic += self.d3r @ (near_slope**2 + (g - 1) * Q_slope**2)
        potential = DENSITY / 2 * self.d3r @ ((g - self.ideal_g) * self.screened)
        potential += self.d3k @ ((S - self.ideal_S) * self.coulomb_k) / 2 + self.dk**2 / (
            32 * math.pi
        )
        return float(DENSITY / 4 * kinetic + e2 * potential) / (ALPHA * rs) ** 2


class ElementSolver:
    """Newton's method for the Kallio-Piilo energy of Coulomb electrons, on the kernel's matrices.

    Like the kernel, it starts from Gaskell's S, and uses a Cholesky factor again while that serves.
    """

    def __init__(self, tables: dict, degree: int) -> None:
        n, k = tables["nodes"], tables["k"]
        self.k, self.near_k = k, tables["near_k"]
        self.weights, self.far_share = tables["weights"], tables["far_share"]
        # psi is fixed at the last node, which is left out.
        self.transform = tables["transform"].reshape(k.size, -1)[:, : n - 1].copy()
        self.near = tables["near"].reshape(self.near_k.size, -1)[:, : n - 1].copy()
        stiffness = np.zeros((n, n))
        for e, own in enumerate(tables["stiffness"].reshape((n - 1) // degree, degree + 1, -1)):
            nodes = slice(e * degree, (e + 1) * degree + 1)
            stiffness[nodes, nodes] += DENSITY * own[:, : degree + 1]
        self.stiffness = stiffness[:-1, :-1].copy()
        self.ideal = np.where(k < 2, k * (0.75 - k * k / 16), 1)
        self.factor, self.per_ideal2 = self.weights * k * k / (4 * DENSITY), self.ideal**-2

    def energy(self, e2: float, tolerance: float) -> float:
        T, C, ideal, factor = self.transform, self.stiffness, self.ideal, self.factor
        v = 4 * math.pi * e2 / self.k**2
        near = 4 * math.pi * e2 * DENSITY / self.near_k**2
        interaction = (near @ self.near + (self.weights * v * self.far_share) @ T) / 2

        def at(excess: Array) -> tuple[float, Array, Array]:
            z_less_one, stiff = excess * (excess + 2), C @ excess
            change = T @ z_less_one
            S = ideal + change
            F = factor @ (change * change * (self.per_ideal2 / S - 1)) if S.min() > 0 else math.inf
            return excess @ stiff + z_less_one @ interaction + F, stiff, change

        def factorised(psi: Array, stiff: Array, S: Array) -> Array:
            J = T * psi
            hessian = (J.T * (8 * factor * (S**-3 - 1))) @ J + 2 * C
            hessian.flat[:: psi.size + 1] -= 2 * stiff / psi
            return dpotrf(hessian, overwrite_a=True, clean=False)[0]

        def moved(psi: Array, step: Array) -> Array:
            y = 2 * step / psi
            return psi * np.sqrt(np.where(y < -0.5, -0.25 / np.minimum(y, -0.5), 1 + y)) - 1

        # The first step expands F about Gaskell's S.
        psi, S = np.ones(len(C)), (self.per_ideal2 + 2 * DENSITY * v / self.k**2) ** -0.5
        slope = self.per_ideal2 - S**-2 - 2 * (S - ideal) * S**-3
        U = factorised(psi, 0 * psi, S)
        excess = moved(psi, -dpotrs(U, 2 * (interaction + (factor * slope) @ T))[0])
        shrink = 0.01
        while (found := at(excess))[0] == math.inf:
            excess, shrink = np.sqrt(1 + (1 - shrink) * excess * (excess + 2)) - 1, 2 * shrink
        (energy, stiff, change), previous = found, 3e-3 * abs(found[0])

        for _ in range(50):
            psi, S = 1 + excess, ideal + change
            potential = interaction + (factor * (self.per_ideal2 - S**-2 - 2 * change)) @ T
            gradient = 2 * (stiff + psi * potential)
            step = -dpotrs(U, gradient)[0]
            if (gain := -gradient @ step) <= tolerance**2 * abs(energy):
                return float(energy)
            if gain > 3e-3 * previous:
                U = factorised(psi, stiff, S)
                step = -dpotrs(U, gradient)[0]
                gain = -gradient @ step
            while (found := at(excess := moved(psi, step)))[0] > energy + 1e-11 * abs(energy):
                step /= 2
            (energy, stiff, change), previous = found, gain
        raise RuntimeError("the baseline's Newton iteration did not converge")


def three_body_terms(structure: Array, rule: Rule, terms: int) -> Array:
    x, w = rule
    i, j = np.tril_indices(x.size)
    length = 2 * x[j]
    xi = (x[i] - x[j])[:, None] + length[:, None] * x

    (S,) = CubicTable([structure], 0, 2 / (structure.size - 1))(xi)
    xi2, measure = xi * xi, xi * w
    twice_mu = ((x[i] ** 2 + x[j] ** 2)[:, None] - xi2) / (x[i] * x[j])[:, None]
    sources = np.stack([measure * xi2 * S, measure * (1 - S)])
    factor = length * np.sqrt(w[i] * w[j])
    previous, p, scale = np.zeros_like(xi), np.ones_like(xi), 1.0
    matrices, W = np.empty((2, x.size, x.size)), np.empty(terms)
    for n in range(terms):
        matrices[:, i, j] = matrices[:, j, i] = factor * np.einsum("spm,pm->sp", sources, p)
        a, b = matrices
        W[n] = -27 / 64 * (2 * n + 1) * scale**3 * np.vdot(a, b @ b)
        previous *= -4 * n * n / (4 * n * n - 1)
        previous += twice_mu * p
        previous, p, scale = p, previous, scale * (2 * n + 1) / (2 * n + 2)
    return W


class CubicTable:
    """Functions on an even grid, joined by cubics."""

    def __init__(self, functions: Sequence[Array], first: float, step: float) -> None:
        y = np.array(functions)
        third = (y[:, 3:] - y[:, :-3] + 3 * (y[:, 1:-2] - y[:, 2:-1])) / 6
        second = (y[:, :-3] + y[:, 2:-1]) / 2 - y[:, 1:-2]
        self.cubic = third, second, (y[:, 2:-1] - y[:, :-3]) / 2 - third, y[:, 1:-2].copy()
        self.shift, self.step = first / step + 1, step

    def __call__(self, x: Array) -> Array:
        t = x / self.step - self.shift
        piece = np.clip(t.astype(np.intp), 0, self.cubic[0].shape[1] - 1)
        t -= piece
        values = self.cubic[0].take(piece, axis=1)
        for coefficient in self.cubic[1:]:
            values *= t
            values += coefficient.take(piece, axis=1)
        return values


def triplet_energy(
    ideal: Array, change: Array, step: float, edges: Array, rule: Rule, density: float
) -> float:
    """All the triangles at once. What does not depend on the longest side is computed once."""
    (t, w), table, n = rule, CubicTable([ideal, change], 0, step), rule[0].size
    widths = np.diff(edges)
    k3, w3 = (edges[:-1, None] + widths[:, None] * t).ravel(), np.outer(widths, w).ravel()
    i, panel = np.nonzero(np.arange(k3.size)[:, None] // n <= np.arange(widths.size))
    low = np.maximum(edges[panel], k3[i])
    width = edges[panel + 1] - low
    k2, weight = (low[:, None] + width[:, None] * t).ravel(), np.outer(width * w3[i], w).ravel()
    (S3, dS3), k3 = table(k3).take(i.repeat(n), axis=1), k3[i].repeat(n)
    k1 = k2 + k3 * t[:, None]
    (S1, dS1), (S2, dS2) = table(k1), table(k2)

    def product(a: Array, b: Array, c: Array, d: Array) -> tuple[Array, Array, Array]:
        return a * c, a * d + b * c, b * d

    q1, q2, q3, h1 = k1 * k1, k2 * k2, k3 * k3, 1 - S1
    dot12, dot13, dot23 = (q3 - q2 - q1) / 2, (q2 - q3 - q1) / 2, (q1 - (q2 + q3)) / 2
    only2, only3 = product(S2, dS2, 1 - S3, -dS3), product(1 - S2, -dS2, S3, dS3)
    A = [dot12 * x + dot13 * y for x, y in zip(only3, only2, strict=True)]
    B = [dot23 * x for x in product(1 - S2, -dS2, 1 - S3, -dS3)]
    steps = [dS1 * (b - a) for a, b in zip(A, B, strict=True)]
    N = [h1 * a + S1 * b for a, b in zip(A, B, strict=True)]
    N[1] += steps[0]
    N[2] += steps[1]
    pairs = product(S1, dS1, q2 * S3 + q3 * S2, q2 * dS3 + q3 * dS2)
    D = [x + q1 * y for x, y in zip(pairs, product(S2, dS2, S3, dS3), strict=True)]
    zeroth = N[0] ** 2 / D[0]
    first = (2 * N[0] * N[1] - zeroth * D[1]) / D[0]
    second = (N[1] ** 2 + 2 * N[0] * N[2] - first * D[1] - zeroth * D[2]) / D[0]
    whole = (N[0] + N[1] + N[2] + steps[2]) ** 2 / (D[0] + D[1] + D[2])
    inner = w @ (k1 * (whole - zeroth - first - second))
    return float(-(inner @ (weight * k2 * q3)) / (32 * math.pi**4 * density**2))


def partial_waves(k: Rule, r: Rule, terms: int) -> Array:
    """j_l(kr) times the root of r's weight. The kernel too keeps these between solves."""
    return spherical_jn(np.arange(terms)[:, None, None], np.outer(k[0], r[0])) * np.sqrt(r[1])


def wheel_bonds(S: Array, k: Rule, r: Rule, waves: Array) -> tuple[Array, Array]:
    """The bonds and the spokes of h and of its flow."""
    h = S * k[1] / DENSITY
    f = np.array([h, -2 * k[0] ** 2 * h])
    return (waves.transpose(0, 2, 1) * f[:, None, None]) @ waves, f @ waves[0] / np.sqrt(r[1])


class WheelSolver:
    """The products are batched over all partial waves. The ideal gas's are kept, as ours are."""

    def __init__(self, ideal_S: Array, k: Rule, r: Rule, waves: Array) -> None:
        self.grid, self.one = (k, r, waves), np.eye(r[0].size)
        (H, F), (D, E) = self.ideal = wheel_bonds(ideal_S - 1, *self.grid)
        M, N = D[:, None] * H, H * E + F * D
        R = np.linalg.inv(self.one - M)
        M_T, R_T = M.transpose(0, 2, 1), R.transpose(0, 2, 1)
        self.kept = M, N, M @ M, R, 0.75 * (M_T @ N + N @ M_T) + N, R_T @ N @ R_T

    def energy(self, change: Array) -> float:
        ((H0, F0), (D0, E0)), ((H1, F1), (D1, E1)) = self.ideal, wheel_bonds(change, *self.grid)
        M0, N0, M0_squared, R0, beside, within = self.kept
        M1, M2 = D0[:, None] * H1 + D1[:, None] * H0, D1[:, None] * H1
        # The transposes of the flow's terms, summed up to each power.
        N1 = N0 + H1 * E0 + H0 * E1 + F1 * D0 + F0 * D1
        N2 = N1 + H1 * E1 + F1 * D1
        first = M0 + M1
        M, M1_squared, M1_R0 = first + M2, M1 @ M1, M1 @ R0
        parts = (
            (np.linalg.inv(self.one - M) - R0 - M1 - M2 - 0.75 * (M @ M - M0_squared), N2),
            (M1 - R0 @ M1_R0 + 0.75 * (first @ first - M0_squared - M1_squared), N1),
            (0.75 * M1_squared, N0),
            (M2, beside),
            (-(M1_R0 @ M1 + M2), within),
        )
        traces = sum(np.einsum("lij,lij->l", G, N) for G, N in parts)
        return float((2 * np.arange(traces.size) + 1) @ traces / 8)


def gauss(order: int, clustering: int = 1) -> Rule:
    """On [0, 1], in the variable t with x = t**clustering."""
    x, w = np.polynomial.legendre.leggauss(order)
    t = (x + 1) / 2
    return t**clustering, clustering * t ** (clustering - 1) * w / 2


def momentum_rule(order: int, below_one: Sequence[Rule]) -> Rule:
    """The kernels' rule for q, which ends its panels at 1, 2 and 3."""
    (x, w), (t, v) = gauss(order // 2 + 2, 2), gauss(order // 2 + 2)
    nodes, weights = zip(*below_one, (2 - x, w), (2 + x, w), (3 / t, 3 * v / t**2), strict=True)
    return np.concatenate(nodes), np.concatenate(weights)


def _particle_holes(q: float, depth: Rule, self_energy: float) -> tuple[Array, ...]:
    """The weight, D, z and r^2 of each pair."""
    q, (t, w) = float(q), depth
    split = max(0.0, min(q, 2 - q))
    panels = [(a, b - a) for a, b in ((0.0, split), (split, 1.0 if q > 1 else 0.0)) if b > a]
    below = np.concatenate([start + size * t for start, size in panels])[:, None]
    kappa, width = 1 - below, np.minimum(q - below, 2 * (1 - below))
    above = np.maximum(0, q - 2 + below) + width * t
    lam = 1 + above
    z = (above + below) * (lam + kappa) / (2 * q)
    weight = np.concatenate([size * w for _, size in panels])[:, None] * width * kappa / q * w * lam
    fock = below * (1 + kappa) / kappa * np.log1p(2 * kappa / below)
    fock = fock + above * (1 + lam) / lam * np.log1p(2 / above)
    r2 = abs(kappa**2 - (z - q / 2) ** 2)
    return tuple(array.ravel() for array in (weight, q * z + self_energy * fock, z, r2))


def exchange_integral(momenta: Rule, depth: Rule, self_energy: float) -> float:
    """In blocks that fit the cache, without temporaries, and over half of the symmetric sum."""
    rows, total = 24, 0.0
    for q, q_weight in zip(*momenta, strict=True):
        weight, D, z, r2 = _particle_holes(q, depth, self_energy)
        buffers = np.empty((2, rows * weight.size))
        for start in range(0, weight.size, rows):
            block, rest = slice(start, start + rows), slice(start, None)
            shape = weight[block].size, weight[rest].size
            Z2, t = (buffer[: shape[0] * shape[1]].reshape(shape) for buffer in buffers)
            np.square(np.add(z[block, None], z[rest], out=Z2), out=Z2)
            np.subtract(r2[rest], r2[block, None], out=t)
            t += Z2
            np.square(t, out=t)
            Z2 *= 4 * r2[block, None]
            t += Z2
            np.sqrt(t, out=t)
            t *= np.add(D[block, None], D[rest], out=Z2)
            sums = weight[block] @ np.divide(1, t, out=t)
            total += q_weight * (2 * sums @ weight[rest] - sums[: shape[0]] @ weight[block])
    return float(total)


def ring_integral(
    momenta: Rule, depth: Rule, step: float, coupling: float, self_energy: float
) -> float:
    total = 0.0
    for q, q_weight in zip(*momenta, strict=True):
        weight, D, _, _ = _particle_holes(q, depth, self_energy)
        edge = q + q * q / 2
        last = math.log(1e4 * (edge + math.sqrt(coupling)) / (0.05 * edge))
        x = step * np.arange(-math.ceil(3.2 / step), math.ceil(last / step))
        squeeze = np.exp(-x)
        omega = 0.05 * edge * np.exp(x - squeeze)
        poles = np.add.outer(omega**2, D**2)
        L = coupling / q**2 * (np.divide(1, poles, out=poles) @ (weight * D))
        remainder = np.where(L > 1e-4, np.log1p(L) - L, L * L * (L * (1 / 3 - L / 4) - 0.5))
        total += q_weight * q * q * step * (omega * (1 + squeeze)) @ remainder
    return float(total)
