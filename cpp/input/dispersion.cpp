#include "input/dispersion.hpp"

#include "interpolation/roughness.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr double rounding = 1e-14;
// A rise that is lost in rounding is a flat stretch if its neighbour is this many times larger.
constexpr double abrupt = 1e5;

// They close in on the Fermi surface from both sides, and reach as far as the quadrature does.
Field wavenumbers_to_check() {
    Field k = end_to_end({even_points(0.005, 2.995, 300), geometric_points(3.01, 1e4, 200)});
    for (const double distance : geometric_points(1e-7, 1e-3, 5))
        k.insert(k.end(), {1 - distance, 1 + distance});
    std::ranges::sort(k);
    return k;
}

} // namespace

void check_rising(const Function& dispersion) {
    static const std::vector<double> k = [] {
        const Field points = wavenumbers_to_check();
        return std::vector(points.begin(), points.end());
    }();
    const Field energy = dispersion(k);
    const size_t finite = size_t(std::ranges::find(energy, INFINITY) - energy.begin());
    if (finite <= count_below(k, 2))
        refuse("dispersion must be finite, but it is inf at k = %.4g", k[finite]);
    const auto rise = [&](size_t i) { return i + 1 < finite ? energy[i + 1] - energy[i] : 0; };
    const double across_sea = std::abs(energy[count_below(k, 1)] - energy[0]);
    for (size_t i = 0; i + 1 < finite; ++i) {
        const double noise = rounding * (std::abs(energy[i]) + across_sea);
        if (rise(i) > noise) continue;
        const double beside = std::max(i > 0 ? rise(i - 1) : 0, rise(i + 1));
        if (rise(i) < -abrupt * noise || beside > abrupt * noise || across_sea == 0)
            refuse("dispersion must rise with k, but it goes from %.8g at k = %.8g to %.8g at k = "
                   "%.8g",
                   energy[i], k[i], energy[i + 1], k[i + 1]);
    }
}

bool has_kink(const Function& dispersion) {
    // The search is kept this far from the Fermi surface, and a break within the second is the
    // surface's.
    constexpr double closest = 1e-9, at_surface = 1e-4;
    const Field ends = dispersion(Field{0.01, 2});
    // A steep rise far out must not hide a kink where the integral has its weight.
    const auto bounded = [&](In k) {
        Field energy = dispersion(tabulate(
            k.size(), [=](size_t j) { return std::abs(k[j] - 1) < closest ? 1 + closest : k[j]; }));
        for (double& value : energy) value = std::atan((value - ends[0]) / (ends[1] - ends[0]));
        return energy;
    };
    try {
        const auto elsewhere = [](double k) { return std::abs(k - 1) > at_surface; };
        return std::ranges::any_of(survey(bounded, 1).breaks, elsewhere);
    } catch (const std::invalid_argument&) { // it has too many to count
        return true;
    }
}

} // namespace jellium
