// Each functional is written around int g y'^2 for some y. That keeps it bounded below where g is
// tiny, which the textbook forms are only through a cancellation between r and k.
#include "jastrow/functional.hpp"

#include "jastrow/convolution.hpp"

namespace jellium {
namespace {

constexpr int most_inner_iterations = 300;

void screen(const SolvedFluid& fluid, Out Q) {
    jellium::screen(fluid.short_k, fluid.long_k, fluid.hnc.S, Q);
}

// The energy of convolution.hpp.
class Convolution final : public Functional {
  public:
    explicit Convolution(size_t points) : Functional(points), Q_(points) {}

    double evaluate(const SolvedFluid& fluid, double, Partials& out) override {
        const Grid& grid = fluid.tables.grid;
        const double rho = fluid.tables.density;
        screen(fluid, Q_);
        flux.update(fluid, Q_);
        each(grid.points, [&, rho](size_t j) {
            const double phi = fluid.long_k[j] + fluid.short_k[j], S = fluid.hnc.S[j];
            const double k2_phi = square(grid.k[j]) * phi, J = flux.force[j];
            out.A[j] = S * (J + k2_phi * (1 - S));
            out.W_k[j] = rho * phi * (J + k2_phi * (0.5 - S));
        });
        const double in_k = convolution_remainder(grid, fluid.short_k, fluid.long_k, fluid.hnc.S);
        return rho / 4 * (flux.energy(fluid, Q_, out.W_r) + in_k);
    }

  private:
    Field Q_;
};

// T = (rho/4) int g u' y', where y + (1/S - 1) J / k^2 = phi. The form used is stationary in y.
class SelfConsistent final : public Functional {
  public:
    explicit SelfConsistent(const GasTables& tables)
        : Functional(tables.grid.points), mixer_(wavenumber_mixer(tables.grid, 1, tables.scale)) {}

    // The fluid's `auxiliary` is y - Q, which is zero in the convolution approximation.
    double evaluate(const SolvedFluid& fluid, double tolerance, Partials& out) override {
        const Grid& grid = fluid.tables.grid;
        const double rho = fluid.tables.density;
        const In k = grid.k, S = fluid.hnc.S, phi = fluid.long_k, J = flux.force;
        const Out y = out.A; // which is filled last
        const bool converged =
            mixer_.solve(fluid.auxiliary, tolerance, most_inner_iterations, [&](In x, Out next) {
                screen(fluid, y);
                each(grid.points, [&](size_t j) { y[j] += x[j]; });
                flux.update(fluid, y);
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
        const double in_r = flux.energy(fluid, y, out.W_r);
        std::ranges::copy(J, out.A.begin());
        return rho / 4 * (in_r + in_k);
    }

  private:
    Mixer mixer_;
};

// T = (rho/4) int g y'^2 + (1/4 rho) int_k k^2 (S - S_I)^2 (1/(S S_I^2) - 1), with y = -ln(g/g_I).
// This is the boson energy less its tangent at the ideal gas, which is the Pauli potential's part.
class JacksonFeenberg final : public Functional {
  public:
    explicit JacksonFeenberg(size_t points) : Functional(points), y_(points) {}

    double evaluate(const SolvedFluid& fluid, double, Partials& out) override {
        const Grid& grid = fluid.tables.grid;
        const double rho = fluid.tables.density;
        const In S = fluid.hnc.S, ideal = fluid.tables.ideal_S, J = flux.force;
        const In c = fluid.hnc.direct;
        each(grid.points,
             [&](size_t j) { y_[j] = c[j] - S[j] * ideal[j] * (c[j] - fluid.long_k[j]); });
        flux.update(fluid, y_);
        const double in_k = grid.integrate_k([&, rho](size_t j) {
            const double delta_S = S[j] - ideal[j], inverse = 1 / S[j], k2 = square(grid.k[j]);
            const double factor = inverse / square(ideal[j]);
            out.A[j] = J[j];
            out.W_k[j] = J[j] * (square(inverse) - 1) +
                         k2 * delta_S / rho * (factor - 1 - delta_S * factor * inverse / 2);
            return k2 * square(delta_S) * (factor - 1);
        });
        return rho / 4 * flux.energy(fluid, y_, out.W_r) + in_k / (4 * rho);
    }

  private:
    Field y_;
};

} // namespace

void Partials::add_potential(const Potential& v, double e2, In weight) {
    const size_t n = weight.size(), species = W_r.size() / n;
    for (size_t p = 0; p < species; ++p)
        each(v.near_part.size(),
             [&, e2, W = row(W_r, p, n)](size_t i) { W[i] += e2 * weight[i] * v.near_part[i]; });
    // Only the sum of the pairs feels the far part.
    each(v.far_part.size(),
         [&, strength = double(species) * e2](size_t j) { W_k[j] += strength * v.far_part[j]; });
}

void Flux::update(const SolvedFluid& fluid, In smooth) {
    const Grid& grid = fluid.tables.grid;
    fluid.transform.gradient(smooth, smooth_slope);
    each(grid.points, [&](size_t i) {
        const double total = smooth_slope[i] + fluid.short_slope[i];
        force[i] = fluid.weight[i] * fluid.hnc.g[i] * total - smooth_slope[i];
    });
    fluid.transform.divergence(force, force);
    each(grid.points, [&](size_t j) { force[j] += square(grid.k[j]) * smooth[j]; });
}

double Flux::energy(const SolvedFluid& fluid, In smooth, Out W_r) const {
    const Grid& grid = fluid.tables.grid;
    each(grid.points, [&](size_t i) {
        W_r[i] = fluid.weight[i] * square(smooth_slope[i] + fluid.short_slope[i]) / 2;
    });
    return flow_integral(grid, fluid.weight, fluid.hnc.g,
                         {fluid.short_slope, smooth_slope, smooth});
}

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
    screen(fluid.solved(), Q);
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
