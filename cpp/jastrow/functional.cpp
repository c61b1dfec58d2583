// Each functional is written around int g y'^2 for some y. That keeps it bounded below where g is
// tiny, which the textbook forms are only through a cancellation between r and k.
#include "jastrow/functional.hpp"

#include "jastrow/convolution.hpp"

namespace jellium {
namespace {

constexpr int most_inner_iterations = 300;

// For y = cusp + smooth: the smooth part's slope, the force J = FT[-div(g grad y)] and int g y'^2.
struct Flux {
    explicit Flux(size_t points) : smooth_slope(points), force(points) {}

    void update(JastrowFluid& fluid, In smooth) {
        const Grid& grid = fluid.tables.grid;
        fluid.transform.gradient(smooth, smooth_slope);
        each(grid.points, [&](size_t i) {
            const double total = smooth_slope[i] + fluid.cusp.slope[i];
            force[i] = grid.end_weight[i] * fluid.hnc.g[i] * total - smooth_slope[i];
        });
        fluid.transform.divergence(force, force);
        each(grid.points, [&](size_t j) { force[j] += square(grid.k[j]) * smooth[j]; });
    }

    // Also stores the derivative with respect to g.
    double energy(JastrowFluid& fluid, In smooth, Out W_r) const {
        const Grid& grid = fluid.tables.grid;
        each(grid.points, [&](size_t i) {
            W_r[i] = grid.end_weight[i] * square(smooth_slope[i] + fluid.cusp.slope[i]) / 2;
        });
        return flow_integral(grid, grid.end_weight, fluid.hnc.g,
                             {fluid.cusp.slope, smooth_slope, smooth});
    }

    Field smooth_slope, force;
};

void screen(JastrowFluid& fluid, Out Q) {
    jellium::screen(fluid.cusp.transform, fluid.smooth, fluid.hnc.S, Q);
}

// The energy of convolution.hpp.
class Convolution final : public Functional {
  public:
    explicit Convolution(size_t points) : flux_(points), Q_(points) {}

    double evaluate(JastrowFluid& fluid, double, Partials& out) override {
        const Grid& grid = fluid.tables.grid;
        const double rho = fluid.tables.density;
        screen(fluid, Q_);
        flux_.update(fluid, Q_);
        each(grid.points, [&, rho](size_t j) {
            const double phi = fluid.smooth[j] + fluid.cusp.transform[j], S = fluid.hnc.S[j];
            const double k2_phi = square(grid.k[j]) * phi, J = flux_.force[j];
            out.A[j] = S * (J + k2_phi * (1 - S));
            out.W_k[j] = rho * phi * (J + k2_phi * (0.5 - S));
        });
        const double in_k =
            convolution_remainder(grid, fluid.cusp.transform, fluid.smooth, fluid.hnc.S);
        return rho / 4 * (flux_.energy(fluid, Q_, out.W_r) + in_k);
    }

  private:
    Flux flux_;
    Field Q_;
};

// T = (rho/4) int g u' y', where y + (1/S - 1) J / k^2 = phi. The form used is stationary in y.
class SelfConsistent final : public Functional {
  public:
    explicit SelfConsistent(const GasTables& tables)
        : flux_(tables.grid.points), mixer_(wavenumber_mixer(tables.grid, 1, tables.scale)) {}

    // The fluid's `auxiliary` is y - Q, which is zero in the convolution approximation.
    double evaluate(JastrowFluid& fluid, double tolerance, Partials& out) override {
        const Grid& grid = fluid.tables.grid;
        const double rho = fluid.tables.density;
        const In k = grid.k, S = fluid.hnc.S, phi = fluid.smooth, J = flux_.force;
        const Out y = out.A; // which is filled last
        const bool converged =
            mixer_.solve(fluid.auxiliary, tolerance, most_inner_iterations, [&](In x, Out next) {
                screen(fluid, y);
                each(grid.points, [&](size_t j) { y[j] += x[j]; });
                flux_.update(fluid, y);
                each(grid.points, [&](size_t j) {
                    next[j] = x[j] + S[j] * (phi[j] - y[j]) - (1 - S[j]) * J[j] / square(k[j]);
                });
                return true;
            });
        if (!converged) throw stalled("the self-consistent kinetic energy", mixer_.residual());
        const double in_k = grid.integrate_k([&, rho](size_t j) {
            const double induced = square(J[j] / (k[j] * S[j]));
            out.W_k[j] = rho / 2 * induced;
            return 2 * (phi[j] - y[j]) * J[j] - induced * S[j] * (1 - S[j]);
        });
        const double in_r = flux_.energy(fluid, y, out.W_r);
        std::ranges::copy(J, out.A.begin());
        return rho / 4 * (in_r + in_k);
    }

  private:
    Flux flux_;
    Mixer mixer_;
};

// T = (rho/4) int g y'^2 + (1/4 rho) int_k k^2 (S - S_I)^2 (1/(S S_I^2) - 1), with y = -ln(g/g_I).
// This is the boson energy less its tangent at the ideal gas, which is the Pauli potential's part.
class JacksonFeenberg final : public Functional {
  public:
    explicit JacksonFeenberg(size_t points) : flux_(points), y_(points) {}

    double evaluate(JastrowFluid& fluid, double, Partials& out) override {
        const Grid& grid = fluid.tables.grid;
        const double rho = fluid.tables.density;
        const In S = fluid.hnc.S, ideal = fluid.tables.ideal_S, J = flux_.force;
        const In c = fluid.hnc.direct;
        each(grid.points,
             [&](size_t j) { y_[j] = c[j] - S[j] * ideal[j] * (c[j] - fluid.smooth[j]); });
        flux_.update(fluid, y_);
        const double in_k = grid.integrate_k([&, rho](size_t j) {
            const double delta_S = S[j] - ideal[j], inverse = 1 / S[j], k2 = square(grid.k[j]);
            const double factor = inverse / square(ideal[j]);
            out.A[j] = J[j];
            out.W_k[j] = J[j] * (square(inverse) - 1) +
                         k2 * delta_S / rho * (factor - 1 - delta_S * factor * inverse / 2);
            return k2 * square(delta_S) * (factor - 1);
        });
        return rho / 4 * flux_.energy(fluid, y_, out.W_r) + in_k / (4 * rho);
    }

  private:
    Flux flux_;
    Field y_;
};

} // namespace

std::unique_ptr<Functional> make_functional(FunctionalKind kind, const GasTables& tables) {
    if (kind == FunctionalKind::ca) return std::make_unique<Convolution>(tables.grid.points);
    if (kind == FunctionalKind::sc) return std::make_unique<SelfConsistent>(tables);
    return std::make_unique<JacksonFeenberg>(tables.grid.points);
}

// (rho/4) int h Q' (y - Q)', where y(k) = Q + (S - 1) (FT[h y] - FT[-div(h grad y)] / k^2).
double published_shift(JastrowFluid& fluid, double tolerance) {
    const Grid& grid = fluid.tables.grid;
    const size_t n = grid.points;
    Transform& transform = fluid.transform;
    const Field hole =
        tabulate(n, [&](size_t i) { return grid.end_weight[i] * (fluid.hnc.g[i] - 1); });
    Field Q(n), y_less_Q(n, 0.0), y(n), flux(n);
    screen(fluid, Q);
    Mixer mixer = wavenumber_mixer(grid, 1, fluid.tables.scale);
    const bool converged =
        mixer.solve(y_less_Q, tolerance, most_inner_iterations, [&](In x, Out next) {
            each(n, [&](size_t j) { y[j] = Q[j] + x[j]; });
            transform.gradient(y, flux);
            transform.to_r(y, y);
            each(n, [&](size_t i) {
                y[i] = hole[i] * (y[i] + fluid.cusp.value[i]);
                flux[i] = hole[i] * (flux[i] + fluid.cusp.slope[i]);
            });
            transform.to_k(y, y);
            transform.divergence(flux, flux);
            each(n, [&](size_t j) {
                next[j] = (fluid.hnc.S[j] - 1) * (y[j] - flux[j] / square(grid.k[j]));
            });
            return true;
        });
    if (!converged) throw stalled("the published kinetic energy shift", mixer.residual());
    transform.gradient(Q, Q);
    transform.gradient(y_less_Q, y_less_Q);
    return fluid.tables.density / 4 * grid.integrate_r([&](size_t i) {
        return hole[i] * (Q[i] + fluid.cusp.slope[i]) * y_less_Q[i];
    });
}

} // namespace jellium
