#include "elements/structure.hpp"

#include "gas/gaskell.hpp"

namespace jellium {

Structure::Structure(double k, Block S_I, double rho_v, Block weights, Block induced) : ideal(S_I) {
    if (weights.d == 0) { // one component
        const Gaskell one(k, ideal.a, rho_v + induced.a);
        S = Block::diagonal(one.S, 1);
        delta_S = Block::diagonal(one.delta_S, 0);
        rho_phi = Block::diagonal(one.rho_phi, 0);
        total = one.S;
        return;
    }
    // S^-2 = regular + coupling weights, and the weights have the determinant 0 and the trace 1.
    const Block ideal_inverse = ideal.inverse(), one = Block::diagonal(1, 1);
    const Block regular = ideal_inverse * ideal_inverse + 2 / (k * k) * induced;
    const double coupling = 2 * rho_v / (k * k), mixed = (regular.adjugate() * weights).trace();

    // The square root of a 2 x 2 matrix, from its determinant and its trace.
    const double determinant = std::sqrt(regular.determinant() + coupling * mixed);
    const double trace = std::sqrt(regular.trace() + coupling + 2 * determinant);
    const Block inverse = 1 / trace * (regular + coupling * weights + determinant * one);
    S = 1 / determinant * inverse.adjugate();
    total = (mixed + determinant) / (determinant * trace);

    // S^-1 X + X S_I^-1 = 2 V / k^2 for X = rho phi. S_I is diagonal, so the columns separate.
    const Block source = coupling * weights + 2 / (k * k) * induced;
    const auto solved = [&](double shift) {
        return 1 / (determinant + shift * (trace + shift)) *
               ((inverse + shift * one).adjugate() * source);
    };
    const Block first = solved(ideal_inverse.a), second = solved(ideal_inverse.d);
    rho_phi = Block::of_pairs({first.a, first.c, second.d});
    delta_S = -1.0 * S * rho_phi * ideal;
}

} // namespace jellium
