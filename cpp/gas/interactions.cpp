#include "gas/interactions.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/exponential.hpp"

namespace jellium {
namespace {

const Parameter wavenumber_parameter{.name = "mu",
                                     .meaning = "The screening wavenumber",
                                     .unit = "1/bohr",
                                     .formula = R"($\mu={}/\mathrm{{bohr}}$)",
                                     .length_power = -1,
                                     .allowed = {1e-9, 1e4},
                                     .tested = {0.1, 5}};
const Parameter length_parameter{.name = "screening_length",
                                 .meaning = "The distance to a gate, or the layer's own length",
                                 .unit = "bohr",
                                 .formula = R"($D={}\,\mathrm{{bohr}}$)",
                                 .length_power = 1,
                                 .allowed = {1e-4, 1e9},
                                 .tested = {0.2, 50}};

// erfc(kappa r) / r, which is below rounding from kappa r = 7, and the transform of erf(kappa r) /
// r.
double short_coulomb(double r, double kappa) {
    return kappa * r < 7 ? std::erfc(kappa * r) / r : 0;
}
double long_coulomb(double k, double kappa) {
    return 4 * pi * exponential(-square(k / (2 * kappa))) / (k * k);
}

// Above this mu / kappa, Yukawa's interaction is all near.
constexpr double short_yukawa = 8;

double yukawa_near(double r, double mu, double kappa) {
    if (mu > short_yukawa * kappa) return exponential(-mu * r) / r;
    const double x = kappa * r, y = mu / (2 * kappa);
    if (x > 12) return 0;
    return (std::exp(mu * r) * std::erfc(x + y) + std::exp(-mu * r) * std::erfc(x - y)) / (2 * r);
}

double yukawa_far(double k, double mu, double kappa) {
    return mu > short_yukawa * kappa ? 0 : long_coulomb(std::sqrt(k * k + mu * mu), kappa);
}

const InteractionKind kinds[] = {
    {.name = "coulomb",
     .label = "Coulomb",
     .shape = [](double) { return 1.0; },
     .split = EwaldSplit{[](double r, double, double kappa) { return short_coulomb(r, kappa); },
                         [](double k, double, double kappa) { return long_coulomb(k, kappa); }}},
    {.name = "erf",
     .label = "erf",
     .dimension = 3,
     .parameter = &wavenumber_parameter,
     .shape = [](double x) { return exponential(-x * x / 4); },
     .contact = 0,
     .split = EwaldSplit{[](double, double, double) { return 0.0; },
                         [](double k, double mu, double) { return long_coulomb(k, mu); }},
     .edges = {2, 3, 4, 5, 6, 7, 8, 9, 10, 12}},
    {.name = "erfc",
     .label = "erfc",
     .dimension = 3,
     .parameter = &wavenumber_parameter,
     .shape = [](double x) { return -exponential_pair(-x * x / 4).less_one; },
     .power = 2,
     .split = EwaldSplit{
         [](double r, double mu, double kappa) { return short_coulomb(r, std::max(kappa, mu)); },
         [](double k, double mu, double kappa) {
             return mu < kappa ? long_coulomb(k, kappa) - long_coulomb(k, mu) : 0;
         }}},
    {.name = "yukawa",
     .label = "Yukawa",
     .dimension = 3,
     .parameter = &wavenumber_parameter,
     .shape = [](double x) { return x * x / (1 + x * x); },
     .power = 2,
     .split = EwaldSplit{yukawa_near, yukawa_far}},
    {.name = "double-gate",
     .label = "double-gate",
     .dimension = 2,
     .parameter = &length_parameter,
     .shape = [](double x) { return std::tanh(x); },
     .power = 1},
    {.name = "single-gate",
     .label = "single-gate",
     .dimension = 2,
     .parameter = &length_parameter,
     .shape = [](double x) { return -exponential_pair(-2 * x).less_one; },
     .power = 1},
    {.name = "keldysh",
     .label = "Keldysh",
     .dimension = 2,
     .parameter = &length_parameter,
     .shape = [](double x) { return 1 / (1 + x); },
     .contact = 0},
};

} // namespace

std::span<const Parameter* const> interaction_parameters() {
    static constexpr std::array all{&wavenumber_parameter, &length_parameter};
    return all;
}

std::span<const InteractionKind> interaction_kinds() { return kinds; }

} // namespace jellium
