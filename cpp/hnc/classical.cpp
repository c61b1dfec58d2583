#include "hnc/classical.hpp"

#include "interpolation/breaks.hpp"
#include "support/exponential.hpp"

namespace jellium {
namespace {

// An oscillating tail is faded out within the grid, since what lies beyond then averages to zero.
void fade_out(const Grid& grid, Out near_part) {
    const double per_reach = 1 / (0.6 * double(grid.points) * grid.dr);
    each(grid.points, [&, per_reach](size_t i) {
        near_part[i] *= exponential(-square(square(square(grid.r[i] * per_reach))));
    });
}

// int beta v d^3r over the grid, less what Grid::integrate_r makes of it. Its weights are wrong at
// the far end, where only a power-law tail is left.
double missed_at_far_end(const Grid& grid, In near_part) {
    const size_t half = grid.points / 2;
    return 4 * pi * grid.dr * sum(half, [&, half](size_t offset) {
               const size_t i = half + offset;
               return (square(grid.r[i]) - square(grid.dr) * grid.shell[i]) * near_part[i];
           });
}

} // namespace

Solved<ClassicalSolution> solve_classical(const Grid& grid, const PairPotential& potential,
                                          In samples, double beyond, const Restart& restart,
                                          double tolerance) {
    const double density = potential.density, coulomb = potential.tail.coulomb;

    // Ewald's split: beta v = near(r) + a smooth part with the transform far(k).
    const size_t n = grid.points;
    const double kappa = 1.7 * std::cbrt(density), background = pi * coulomb / square(kappa);
    Field near_part(samples.begin(), samples.end());
    if (coulomb != 0)
        for (size_t i = 0; i < n; ++i)
            near_part[i] -= coulomb * std::erf(kappa * grid.r[i]) / grid.r[i];
    if (potential.tail.short_range == PotentialTail::ShortRange::oscillating)
        fade_out(grid, near_part);
    const Field far_part = tabulate(n, [&, coulomb, kappa](size_t j) {
        return 4 * pi * coulomb * exponential(-square(grid.k[j] / (2 * kappa))) / square(grid.k[j]);
    });
    const Field uniform(n, 1.0);
    const Breaks cuts(grid, potential.roughness.breaks);
    const In weight = cuts.weights(grid);

    Transform transform(grid);
    // Far from the solution, a steep core couples every k to every other.
    Hnc hnc(transform, 1, 1 / potential.length, restart.empty() ? INFINITY : 24);
    Field weak_near, weak_far;
    restart.read("direct", grid, hnc.direct);
    // The path compresses the fluid while it is hot, and so passes above any critical point.
    hnc.solve(tolerance, [&](double fraction) {
        hnc.density = density * std::min(1.0, 4 * fraction);
        const double coupling = square(fraction);
        weak_near = tabulate(n, [&](size_t i) { return coupling * near_part[i]; });
        hnc.pairs[0] = {uniform, weak_near, {}, {}, &cuts};
        weak_far = tabulate(n, [&](size_t j) { return coupling * far_part[j]; });
        hnc.channels[0] = {uniform, weak_far};
    });

    const In g = hnc.g, S = hnc.S, s = hnc.nodal;
    // s(k) = (S - 1) / rho - c, in a form that keeps its digits in a dilute fluid.
    Field slope = tabulate(n, [&](size_t j) {
        const double total = hnc.direct[j] - far_part[j];
        return density * S[j] * square(total) - far_part[j];
    });
    transform.gradient(slope, slope);
    const auto over_r = [&](auto f) {
        return grid.integrate_r([&](size_t i) { return weight[i] * f(i); });
    };
    const auto far_energy = [&](auto f) {
        return grid.integrate_k([&](size_t j) { return (S[j] - 1) * far_part[j] / 2 * f(j); });
    };
    // Where the grid does not follow the potential, g = 1 and c = -beta v.
    const double outside = beyond == 0 ? 0 : beyond + missed_at_far_end(grid, near_part);
    const double direct = over_r([&](size_t i) { return g[i] - 1 - s[i]; }) + background - outside;
    const double tail = far_energy([](size_t) { return 1.0; });
    const double energy = density / 2 *
                          (over_r([&](size_t i) { return g[i] > 0 ? g[i] * near_part[i] : 0; }) -
                           background + outside);
    // The virial is integrated by parts, so that it needs no derivative of the potential.
    const double virial =
        -density *
            (direct / 2 + over_r([&](size_t i) { return grid.r[i] * (g[i] - 1) * slope[i]; }) / 6) +
        far_energy([&](size_t j) { return 1 - square(grid.k[j] / kappa) / 2; }) / 3;
    const double chemical =
        density * (over_r([&](size_t i) { return (g[i] - 1) * s[i]; }) / 2 - direct);
    const Work work{hnc.mixer.iterations(), transform.count(), hnc.mixer.residual()};
    Solved<ClassicalSolution> solved{
        {energy + tail, virial, chemical + tail, std::move(hnc.g), std::move(hnc.S), work},
        {{}, grid.dk}};
    solved.restart.add("direct", std::move(hnc.direct));
    return solved;
}

} // namespace jellium
