#include "diagrams/correlations.hpp"

namespace jellium {
namespace {

// The quartic through the first five samples, at r = 0.
double at_origin(In f) {
    return (315 * f[0] - 420 * f[1] + 378 * f[2] - 180 * f[3] + 35 * f[4]) / 128;
}

// The optimum's functions on its grid. With z = g / g_I, both W and the Laplacian of g need
// L = div(g_I grad z) / g_I. The optimum's own equation gives that without a second derivative:
//
//     L = z [v + w + (ln z)'^2 / 2],       w(k) = (k^2 / 2 rho) d/dS [(S - S_I)^2 (1/(S S_I^2) -
//     1)].
struct Profiles {
    explicit Profiles(const Optimum& of)
        : optimum(of), z(tabulate(n, [&](size_t i) { return of.g[i] / tables.ideal_g[i]; })),
          change(tabulate(n, [&](size_t j) { return of.S[j] - tables.ideal_S[j]; })),
          inverse_change(
              tabulate(n, [&](size_t j) { return 1 / of.S[j] - 1 / tables.ideal_S[j]; })),
          log_slope(slope_of_log_z()), far_k(smooth_potential()), far(n) {
        Transform(grid).to_r(far_k, far);
        L = tabulate(n, [&](size_t i) {
            return z[i] * (e2 * v.near[i] + far[i] + square(log_slope[i]) / 2);
        });
    }

    // By the HNC, ln z is the nodal function less u.
    Field slope_of_log_z() const {
        Field slope = tabulate(
            n, [&](size_t j) { return (change[j] + inverse_change[j]) / rho - optimum.smooth[j]; });
        Transform(grid).gradient(slope, slope);
        const Cusp cusp(grid, optimum.gas);
        each(n, [&](size_t i) { slope[i] -= cusp.slope[i]; });
        return slope;
    }

    // The induced potential w, plus the far part of v.
    Field smooth_potential() const {
        return tabulate(n, [&](size_t j) {
            const double S = optimum.S[j], factor = 1 / (S * square(tables.ideal_S[j]));
            const double induced =
                square(grid.k[j]) * change[j] / rho * (factor - 1 - change[j] * factor / (2 * S));
            return e2 * v.far[j] + induced;
        });
    }

    // The first two terms of W at the lowest `count` wavenumbers, which are rho FT[L] + k^2 (S -
    // S_I). The far potential is known in k already, and the 1/r of L is transformed in closed
    // form.
    Field real_space_part(size_t count) const {
        const double contact = at_origin(z);
        Field rest =
            tabulate(n, [&](size_t i) { return L[i] - far[i] - contact * e2 * v.near[i]; });
        Transform(grid).to_k(rest, rest, grid.slope_at_origin(rest));
        return tabulate(count, [&](size_t j) {
            const double near_k = optimum.gas.v(grid.k[j]) - e2 * v.far[j];
            return rho * (far_k[j] + contact * near_k + rest[j]) + square(grid.k[j]) * change[j];
        });
    }

    // Out to 64 mean spacings, which is past the reach of any wheel.
    HoleSamples hole() const {
        const IdealGas& ideal = optimum.gas.ideal;
        const size_t count = std::min(n, size_t(64 / (tables.scale * grid.dr)));
        HoleSamples h{grid.dr, Field(count), Field(count), Field(count), Field(count)};
        for (size_t i = 0; i < count; ++i) {
            const double r = grid.r[i], g_I = tables.ideal_g[i],
                         laplacian = ideal.pair_laplacian(r);
            const double cross = ideal.pair_slope(r) * z[i] * log_slope[i];
            h.ideal[i] = g_I - 1;
            h.change[i] = optimum.g[i] - g_I;
            h.ideal_flow[i] = 2 * r * laplacian;
            h.change_flow[i] = 2 * r * ((z[i] - 1) * laplacian + cross + g_I * L[i]);
        }
        return h;
    }

    const Optimum& optimum;
    const GasTables& tables = *optimum.tables;
    const Grid& grid = tables.grid;
    const size_t n = grid.points;
    const double rho = tables.density, e2 = optimum.gas.v.e2;
    const Potential v = tables.split(optimum.gas.v);
    Field z, change, inverse_change; // the last two are those of S and of 1/S
    Field log_slope, far_k, far, L;
};

} // namespace

Correlations::Correlations(const Optimum& optimum) : gas(optimum.gas) {
    const Profiles profiles(optimum);
    const Grid& grid = profiles.grid;
    hole = profiles.hole();

    // Splines join the samples, well inside the lower half of the spectrum, where phi was free.
    highest_ = std::min(3 * pi / (8 * grid.dr), 100 * std::max(gas.ideal.scale, gas.v.mu));
    const In k = In(grid.k).first(grid.points_below(highest_) + Spline::order / 2);
    real_space_ = Spline(k, profiles.real_space_part(k.size()));
    const Field excess = tabulate(k.size(), [&](size_t j) {
        return k[j] * (profiles.inverse_change[j] - Gaskell(gas, k[j]).rho_phi);
    });
    excess_ = Spline(k, excess, usable_breaks(k, gas.ideal.kinks(), 6));

    // Beyond them, the cusp gives the leading term, and the next makes the function continuous.
    const Spectrum last = at({&highest_, 1});
    const auto continued = [&](double leading, double value) {
        const double rest = value - leading * gas.ideal.density * gas.v(highest_);
        return LargeK{leading, rest * square(square(highest_))};
    };
    const double contact = at_origin(profiles.z);
    change_tail_ = continued(contact * gas.ideal.contact, -square(highest_) * last.change[0]);
    W_tail_ = continued(contact, last.W[0]);
}

Correlations::Spectrum Correlations::at(In k) const {
    const size_t n = k.size();
    const Field sampled_k = tabulate(n, [&](size_t j) { return std::min(k[j], highest_); });
    const Field excess = excess_(sampled_k);
    Spectrum f{Field(n), Field(n), real_space_(sampled_k)};
    for (size_t j = 0; j < n; ++j) {
        const double k2 = square(k[j]), ideal = f.ideal[j] = gas.ideal.structure(k[j]);
        const double rho_v = gas.ideal.density * gas.v(k[j]);
        if (k[j] <= highest_) {
            // S_I / S - 1, from which S - S_I follows without cancellation.
            const double ratio = ideal * (excess[j] / k[j] + Gaskell(k[j], ideal, rho_v).rho_phi);
            f.change[j] = -ideal * ratio / (1 + ratio);
            f.W[j] -= k2 * f.change[j] / (ideal * ideal * ideal);
        } else {
            f.change[j] = -(change_tail_.leading * rho_v + change_tail_.next / (k2 * k2)) / k2;
            f.W[j] = W_tail_.leading * rho_v + W_tail_.next / (k2 * k2);
        }
    }
    return f;
}

} // namespace jellium
