#include "elements/spectrum.hpp"

#include "numerics/points.hpp"

namespace jellium {

SmoothInK::SmoothInK(const Gas& gas, In k, In values, double multiple)
    : highest_(k.back()), multiple_(multiple), power_(gas.ideal.space.dimension + 1),
      mismatch_(values.back() - multiple * gas.ideal.density * gas.v(highest_)) {
    constexpr size_t mirrored = Spline::order / 2;
    const Field left_k = tabulate(mirrored, [=](size_t j) { return -k[mirrored - 1 - j]; });
    const Field left = tabulate(mirrored, [=](size_t j) { return values[mirrored - 1 - j]; });
    spline_ = Spline(end_to_end({left_k, k}), end_to_end({left, values}));
}

Field SmoothInK::operator()(In k, In rho_v) const {
    Field values = spline_(tabulate(k.size(), [&](size_t j) { return std::min(k[j], highest_); }));
    for (size_t j = 0; j < k.size(); ++j)
        if (k[j] > highest_)
            values[j] = multiple_ * rho_v[j] + mismatch_ * std::pow(highest_ / k[j], power_);
    return values;
}

// For one component that is Gaskell's formula, which keeps the digits of a small change.
Block change_for(double k, Block ideal, Block V) {
    if (V.b == 0 && V.d == 0) return Block::diagonal(Gaskell(k, ideal.a, V.a).change, 0);
    const Block inverse = ideal.inverse();
    return (inverse * inverse + 2 / (k * k) * V).inverse_root() - ideal;
}

Spectrum::Spectrum(const Gas& of, std::shared_ptr<const ElementTables> on,
                   const ElementState& state)
    : gas(of), tables(std::move(on)), rests(tables->pairs.size(), Field(tables->k.size())) {
    const In k = tables->k;
    const Block weights = tables->components.weights();
    for (size_t j = 0; j < k.size(); ++j) {
        const Block ideal_inverse = tables->ideal[j].inverse();
        const Block inverse = (tables->ideal[j] + state.change[j]).inverse();
        const Block difference = ideal_inverse * state.change[j] * inverse; // 1/S_I - 1/S
        const Block V = -square(k[j]) / 2 * (ideal_inverse * difference + difference * inverse);
        const Block rest = V - gas.ideal.density * gas.v(k[j]) * weights;
        for (size_t p = 0; p < rests.size(); ++p) rests[p][j] = rest.pair(p);
    }
    for (size_t p = 0; p < rests.size(); ++p) {
        const Components::Pair& pair = tables->components.pairs[p];
        const double contact = pair.ideal.contact * square(state.psi(p * tables->width)); // g(0)
        smooth_.emplace_back(gas, k, rests[p], pair.weight * (contact - 1));
    }
}

Field Spectrum::rho_v(In k) const {
    return tabulate(k.size(), [&](size_t j) { return gas.ideal.density * gas.v(k[j]); });
}

std::vector<Gaskell> Spectrum::structure(In k, In rho_v) const {
    const Field rest = smooth_[0](k, rho_v);
    std::vector<Gaskell> found;
    found.reserve(k.size());
    for (size_t j = 0; j < k.size(); ++j)
        found.emplace_back(k[j], gas.ideal.structure(k[j]), rho_v[j] + rest[j]);
    return found;
}

Spectrum::Values Spectrum::at(In k) const {
    const size_t n = k.size();
    Values f{rho_v(k), std::vector<Block>(n), std::vector<Block>(n), std::vector<Block>(n)};
    std::array<Field, 3> rest{Field(), Field(n, 0.0), Field(n, 0.0)};
    for (size_t p = 0; p < smooth_.size(); ++p) rest[p] = smooth_[p](k, f.rho_v);
    const Block weights = tables->components.weights();
    for (size_t j = 0; j < n; ++j) {
        f.ideal[j] = tables->components.ideal_structure(k[j]);
        f.V[j] = f.rho_v[j] * weights + Block::of_pairs({rest[0][j], rest[1][j], rest[2][j]});
        f.change[j] = change_for(k[j], f.ideal[j], f.V[j]);
    }
    return f;
}

// The sum's error comes from k = 0 and the kinks. Past those the integrands are faded out, so
// gently that the sum does not feel it. The energy's integrand is F + Tr[(V + k^2 dS / 2) dS] / 2
// rho, which is stationary in dS, and so allows for how the optimum would answer the correction.
// Its potential part is its derivative by the coupling, to which V is roughly proportional.
EnergyParts Spectrum::range_correction(size_t order) const {
    const double rho = gas.ideal.density, width = 5 / tables->mesh.edges.back();
    const double start = 2, middle = start + 4 * width, end = middle + 4.5 * width;
    Rule rule = gas.wavenumber_rule(order, start, 2.5, 4 * width); // which resolves the first modes
    rule.append(composite(gauss_rule(order), Field{start, middle - width, middle + width, end}));
    for (size_t j = 0; j < rule.size(); ++j)
        rule.weights[j] *= gas.ideal.space.k_shell(rule.nodes[j]);
    for (size_t j = 0; j < count_below(tables->k, end); ++j) {
        rule.nodes.push_back(tables->k[j]);
        rule.weights.push_back(-tables->weights[j]);
    }

    const Values f = at(rule.nodes);
    double total = 0, potential = 0;
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j];
        const double weight =
            rule.weights[j] * (k > start - width ? std::erfc((k - middle) / width) / 2 : 1);
        const Block dS = f.change[j];
        total += weight * (fluctuation_energy(k, rho, f.ideal[j], dS) +
                           ((f.V[j] + k * k / 2 * dS) * dS).trace() / (2 * rho));
        potential += weight * (f.V[j] * dS).trace() / (2 * rho);
    }
    return {total - potential, potential};
}

} // namespace jellium
