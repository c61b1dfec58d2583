#include "response/lindhard.hpp"

#include "support/interrupt.hpp"

#include "numerics/points.hpp"
#include "support/arctangent.hpp"
#include "support/logarithm.hpp"

namespace jellium {

Field lindhard(double q, In omega, double unit) {
    const double z = q / 2, per_omega = 1 / (q * unit);
    // The closed form cancels where z^2 + u^2 is large. The frequencies ascend, so that is a tail.
    size_t near = 0;
    while (near < omega.size() && z * z + square(omega[near] * per_omega) < 9) ++near;
    Field chi(omega.size());
    each(near, [&, z, per_omega](size_t w) {
        const double u = omega[w] * per_omega;
        chi[w] = 0.5 +
                 (1 - z * z + u * u) / (8 * z) * log_one_plus(4 * z / (square(z - 1) + u * u)) -
                 u / 2 * arctangent(2 * u, z * z + u * u - 1);
    });
    // With w = z + iu, the series is (1/z) Re Sum w^-(2n+1) / ((2n + 1)(2n + 3)), and the real
    // parts obey a recurrence.
    each(omega.size() - near, [&, z, per_omega, near](size_t w) {
        const double u = omega[near + w] * per_omega, inverse = 1 / (z * z + u * u);
        const double twice_real = 2 * (z * z - u * u) * square(inverse);
        double previous = 1, power = inverse, total = 0;
#pragma GCC unroll 15
        for (int n = 0; n < 15; ++n) {
            total += power * (1.0 / ((2 * n + 1) * (2 * n + 3)));
            const double next = twice_real * power - square(inverse) * previous;
            previous = power;
            power = next;
        }
        chi[near + w] = total;
    });
    return chi;
}

// In two dimensions it is Re[1 / (w + sqrt(w^2 - 1))] / y, for w = y + iu. That is 1 / (m (m +
// sqrt(m^2 - 1))), where m is the mean distance of w from 1 and -1.
static Field planar_lindhard(double q, In omega, double unit) {
    return tabulate(omega.size(), [=, y = q / 2, per_omega = 1 / (q * unit)](size_t w) {
        const double u2 = square(omega[w] * per_omega);
        const double m = (std::sqrt(square(y + 1) + u2) + std::sqrt(square(y - 1) + u2)) / 2;
        return 1 / (m * (m + std::sqrt(m > 1 ? m * m - 1 : 0)));
    });
}

Field ideal_response(const IdealGas& gas, double k, In omega) {
    if (gas.seas.empty())
        return tabulate(omega.size(),
                        [=](size_t w) { return 2 * k * k / (square(omega[w]) + square(k * k)); });
    Field chi(omega.size(), 0.0);
    for (const Sea& sea : gas.seas) {
        const Field own =
            (gas.space.plane() ? planar_lindhard : lindhard)(k / sea.k, omega, 2 * square(sea.k));
        const double weight = gas.space.dimension / 2.0 * sea.share / square(sea.k);
        add_multiple(chi, weight, own);
    }
    return chi;
}

// It is flat well below the edge of the smallest sea's continuum.
Rule response_frequencies(const IdealGas& gas, double k, double highest, double step) {
    const double smallest_edge = k * k + (gas.seas.empty() ? 0 : 2 * k * gas.seas.back().k);
    return frequency_rule(0.05 * smallest_edge, 2 * k + highest, step);
}

Response::Response(double q, double frequency_step, double strongest) : q_(q) {
    const double edge = q + q * q / 2;
    const Rule omega = frequency_rule(0.05 * edge, edge + std::sqrt(strongest), frequency_step);
    checkpoint(20 * omega.size());
    chi_ = lindhard(q, omega.nodes);
    weighted_ = tabulate(omega.size(),
                         [&](size_t w) { return 3 / pi * omega.weights[w] * square(chi_[w]); });
}

double Response::structure_change(double coupling, double local_field) const {
    const double interaction = coupling * (1 - local_field) / (q_ * q_);
    if (!(1 + interaction * chi_.front() > 0)) return NAN;
    return -interaction * sum(chi_.size(), [&, interaction](size_t w) {
        return weighted_[w] / (1 + interaction * chi_[w]);
    });
}

} // namespace jellium
