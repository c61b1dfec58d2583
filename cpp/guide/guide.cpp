#include "guide/guide.hpp"

#include "guide/tables.hpp"
#include "support/points.hpp"

namespace jellium {

Out Guide::array(const std::string& name, size_t size) {
    return arrays.try_emplace(name, size, 0.0).first->second;
}

void Guide::add(double multiple, const Guide& other) {
    if (sites.empty()) sites = other.sites;
    for (const auto& [name, values] : other.arrays)
        add_multiple(array(name, values.size()), multiple, values);
}

GuideFamily::GuideFamily(const Cell& in, std::vector<Factor> factors) : cell(in) {
    const Tabulator tabulator(cell);
    for (const PairKind kind : pair_kinds_in(cell))
        tabulator.set_potential(fixed_, kind, cell.potential.near_part);
    add_multiple(WaveTable::row_in(fixed_, cell, WaveTable::potential), 1 / cell.lattice.volume,
                 cell.potential.remainder);
    for (Factor& factor : factors) {
        fixed_.add(1, factor.fixed);
        parts_.push_back(
            {parameters.size(), factor.parameters.size(), factor.differentiate, factor.admits});
        std::ranges::move(factor.parameters, std::back_inserter(parameters));
        needs_orbitals |= factor.needs_orbitals;
    }
}

Guide GuideFamily::with(In values) const {
    Guide guide = fixed_;
    for (size_t p = 0; p < parameters.size(); ++p) guide.add(values[p], parameters[p].shape);
    return guide;
}

Guide GuideFamily::at_twist(Guide guide, Vector twist) const {
    if (needs_orbitals) guide.orbitals = cell.orbitals(twist);
    return guide;
}

bool GuideFamily::admits(In values) const {
    return std::ranges::all_of(parts_,
                               [=](const Part& part) { return part.admits(part.own(values)); });
}

Derivatives GuideFamily::derivatives(const Snapshot& snapshot, In values) const {
    Derivatives found;
    found.of_log.reserve(parameters.size());
    for (const Part& part : parts_) part.differentiate(snapshot, part.own(values), found);
    return found;
}

} // namespace jellium
