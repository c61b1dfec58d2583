#include "curves/fourier.hpp"

#include "numerics/filon.hpp"
#include "numerics/points.hpp"

namespace jellium {
namespace {

// Filon's rule takes u in a near zone with a fine step, and a far one with a coarse step. A zone is
// faded in at `inner` and out at `outer`. All are in units of the mean spacing.
struct Zone {
    double step;
    size_t intervals;
    double inner, outer;
};
constexpr std::array<Zone, 2> zones{{{0.004, 8000, 0, 20}, {0.1, 40000, 20, 2500}}};

double inside(double x, double edge) { return exponential(-square(square(square(x / edge)))); }

} // namespace

// With x = scale r, the tails are taken out as a (1 - exp(-x)) / r and c scale^2 / (1 + x^2).
Field jastrow_transform(const CurveTable& u, In k, double scale) {
    const double a = u.form.tail.term(1), c = u.form.tail.term(2);
    const size_t n = k.size();
    const Field q = tabulate(n, [=](size_t j) { return std::clamp(k[j], 1e-100, 1e30); });
    Field phi = tabulate(n, [&, a, c, scale](size_t j) {
        const double q2 = square(q[j]);
        return 4 * pi * a * square(scale) / (q2 * (q2 + square(scale))) +
               2 * pi * pi * c * exponential(-q[j] / scale) / q[j];
    });

    Field integrals(n);
    for (const Zone zone : zones) {
        const double dr = zone.step / scale;
        const Field r = tabulate(zone.intervals + 1, [=](size_t i) { return int(i) * dr; });
        Field rest = u(r);
        each(r.size(), [&, a, c, scale, zone](size_t i) {
            const double x = scale * r[i];
            const double tails = -a * exponential_pair(-x).less_one + c * scale * x / (1 + x * x);
            const double share =
                inside(x, zone.outer) - (zone.inner > 0 ? inside(x, zone.inner) : 0);
            rest[i] = share * (r[i] * rest[i] - tails);
        });
        filon(rest, dr, q, true, integrals);
        each(n, [&](size_t j) { phi[j] += 4 * pi / q[j] * integrals[j]; });
    }

    for (size_t j = 0; j < n; ++j) {
        if (std::isinf(k[j])) phi[j] = 0;
        if (k[j] == 0 && (a != 0 || c != 0)) phi[j] = std::copysign(INFINITY, a != 0 ? a : c);
    }
    return phi;
}

} // namespace jellium
