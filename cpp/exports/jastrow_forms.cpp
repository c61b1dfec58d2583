#include "exports/jastrow_forms.hpp"

namespace jellium {

double fit_for_qmcpack(JastrowCell& cell) {
    // QMCPACK complains of a range that exceeds its own radius by rounding.
    constexpr double rounded_down = 1 - 1e-11;
    // In 1/bohr. Above it, the rounding of G^2 exceeds the 1e-10 by which QMCPACK tells shells
    // apart.
    constexpr double largest_cutoff = 700;
    constexpr double fewest_coefficients = 8, detail_per_coefficient = 0.45;
    if (cell.waves.cutoff > largest_cutoff)
        cell.warnings.push_back(
            "at this density QMCPACK may miscount the shells of G, and zero the kSpace term");

    const auto size =
        size_t(std::max(fewest_coefficients, std::ceil(cell.detail() / detail_per_coefficient)));
    const auto spline = [step = cell.lattice.radius / double(size + 1)](size_t n, double r) {
        const double before_origin = cubic_b_spline(r / step + 1);
        if (n == 0) return -2 * step * before_origin;
        return cubic_b_spline(r / step - double(n - 1)) + (n == 2 ? before_origin : 0);
    };
    cell.fit(cell.held_pairs(), {.size = size + 1, .intervals = size + 1, .at = spline});
    return rounded_down * cell.lattice.radius;
}

double fit_for_casino(JastrowCell& cell) {
    constexpr double rounded_down = 1 - 1e-9;
    constexpr size_t lowest_order = 8, highest_order = 12;
    if (std::abs(cell.gas.v.contact - 1) > 1e-4 || !cell.gas.fermions())
        cell.warnings.push_back(
            "CASINO imposes the cusps of Coulomb electrons, which this gas does not have");
    std::vector<PairFunction> pairs = cell.every_pair();
    for (PairFunction& pair : pairs) pair.cusp = pair.name == "ud" ? -0.5 : -0.25;

    const size_t order = std::min(lowest_order + size_t(cell.detail() / 4), highest_order);
    const double L = rounded_down * cell.lattice.radius;
    const auto polynomial = [L](size_t n, double r) {
        const double factor = n == 0   ? -r / std::pow(L, 3)
                              : n == 1 ? 1 + 3 * r / L
                                       : std::pow(r, double(n));
        return factor * std::pow(r - L, 3);
    };
    cell.fit(pairs, {.size = order + 1, .intervals = 1, .at = polynomial});
    return L;
}

} // namespace jellium
