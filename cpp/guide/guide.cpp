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

GuideFamily::GuideFamily(const Cell& in, const std::vector<Factor>& factors) : cell(in) {
    const Tabulator tabulator(cell);
    for (const PairKind kind : pair_kinds)
        tabulator.set_potential(fixed_, kind, cell.potential.near_part);
    add_multiple(WaveTable::row_in(fixed_, cell, WaveTable::potential), 1 / cell.lattice.volume,
                 cell.potential.remainder);
    for (const Factor& factor : factors) {
        fixed_.add(1, factor.fixed);
        limits_.emplace_back(parameters.size(), factor.admits);
        parameters.insert(parameters.end(), factor.parameters.begin(), factor.parameters.end());
        needs_orbitals |= factor.needs_orbitals;
    }
}

bool GuideFamily::admits(In values) const {
    return std::ranges::all_of(
        limits_, [=](const auto& limit) { return limit.second(values.subspan(limit.first)); });
}

Guide GuideFamily::with(In values, Vector twist) const {
    Guide guide = fixed_;
    for (size_t p = 0; p < parameters.size(); ++p) guide.add(values[p], parameters[p].shape);
    if (needs_orbitals) guide.orbitals = cell.orbitals(twist);
    return guide;
}

} // namespace jellium
