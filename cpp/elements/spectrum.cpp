#include "elements/spectrum.hpp"

#include "numerics/points.hpp"

namespace jellium {

SmoothInK::SmoothInK(const Gas& gas, In k, In values, double multiple)
    : highest_(k.back()), multiple_(multiple),
      mismatch_(values.back() - multiple * gas.ideal.density * gas.v(highest_)),
      plane_(gas.ideal.space.plane()) {
    constexpr size_t mirrored = Spline::order / 2;
    const Field left_k = tabulate(mirrored, [=](size_t j) { return -k[mirrored - 1 - j]; });
    const Field left = tabulate(mirrored, [=](size_t j) { return values[mirrored - 1 - j]; });
    spline_ = Spline(end_to_end({left_k, k}), end_to_end({left, values}));
    spline_.keep_polynomials();
}

Field SmoothInK::operator()(In k, In rho_v) const {
    Field values = spline_(tabulate(k.size(), [&](size_t j) { return std::min(k[j], highest_); }));
    for (size_t j = 0; j < k.size(); ++j)
        if (const double ratio = highest_ / k[j]; ratio < 1)
            values[j] =
                multiple_ * rho_v[j] + mismatch_ * square(ratio) * (plane_ ? ratio : square(ratio));
    return values;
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
    Field values = gas.v(k);
    for (double& value : values) value *= gas.ideal.density;
    return values;
}

OneComponent Spectrum::structure(In k, In rho_v) const {
    const size_t n = k.size();
    OneComponent f{gas.ideal.structure(k), smooth_[0](k, rho_v), Field(n)};
    each(n, [&](size_t j) {
        f.V[j] += rho_v[j];
        f.change[j] = Gaskell(k[j], f.ideal[j], f.V[j]).change;
    });
    return f;
}

std::vector<Block> Spectrum::rests_at(In k, In rho_v) const {
    const size_t n = k.size();
    std::array<Field, 3> of_pair{Field(), Field(n, 0.0), Field(n, 0.0)};
    for (size_t p = 0; p < smooth_.size(); ++p) of_pair[p] = smooth_[p](k, rho_v);
    std::vector<Block> rest(n);
    for (size_t j = 0; j < n; ++j)
        rest[j] = Block::of_pairs({of_pair[0][j], of_pair[1][j], of_pair[2][j]});
    return rest;
}

std::vector<Structure> Spectrum::at(In k) const {
    const Field bare = rho_v(k);
    const std::vector<Block> rest = rests_at(k, bare);
    const Block weights = tables->components.weights();
    std::vector<Structure> found;
    found.reserve(k.size());
    for (size_t j = 0; j < k.size(); ++j)
        found.emplace_back(k[j], tables->components.ideal_structure(k[j]), bare[j], weights,
                           rest[j]);
    return found;
}

Field Spectrum::structure_less_one(In k, size_t pair) const {
    if (smooth_.size() == 1) {
        const OneComponent f = structure(k, rho_v(k));
        return tabulate(k.size(), [&](size_t j) { return f.ideal[j] - 1 + f.change[j]; });
    }
    const std::vector<Structure> f = at(k);
    return tabulate(k.size(), [&](size_t j) {
        return (f[j].ideal - Block::diagonal(1, 1) + f[j].change).pair(pair);
    });
}

bool Spectrum::is_stable() const {
    const Field k = even_points(1e-3, 2 * gas.ideal.last_feature(), 400);
    return std::ranges::all_of(at(k), [](const Structure& f) { return std::isfinite(f.total); });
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

    const In k = rule.nodes;
    for (size_t j = 0; j < rule.size(); ++j)
        if (k[j] > start - width) rule.weights[j] *= std::erfc((k[j] - middle) / width) / 2;

    const Field bare = rho_v(k);
    double total = 0, potential = 0;
    const auto add = [&](size_t j, auto ideal, auto V, auto dS) {
        total += rule.weights[j] * (fluctuation_energy(k[j], rho, ideal, dS) +
                                    trace((V + square(k[j]) / 2 * dS) * dS) / (2 * rho));
        potential += rule.weights[j] * trace(V * dS) / (2 * rho);
    };
    if (smooth_.size() == 1) {
        const OneComponent f = structure(k, bare);
        for (size_t j = 0; j < k.size(); ++j) add(j, f.ideal[j], f.V[j], f.change[j]);
    } else {
        const std::vector<Block> rest = rests_at(k, bare);
        const Block weights = tables->components.weights();
        for (size_t j = 0; j < k.size(); ++j) {
            const Structure f(k[j], tables->components.ideal_structure(k[j]), bare[j], weights,
                              rest[j]);
            add(j, f.ideal, bare[j] * weights + rest[j], f.change);
        }
    }
    return {total - potential, potential};
}

} // namespace jellium
