#include "periodic/counts.hpp"

#include <numeric>

#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr double most_particles = 100'000;
// In a plane and in space. Fewer leave more than half a percent for one Fermi sea.
constexpr size_t usual_in_plane = 40, usual_in_space = 54;
// A species of fewer than these has too coarse a Fermi surface.
constexpr size_t fewest_in_equal_seas = 8, fewest_in_minority = 3;
// A polarised cell may grow by this factor, to bring its minority's share this near the gas's.
constexpr double polarised_growth = 1.35, share_tolerance = 0.003;

size_t whole_count(double count, double least) {
    if (!(count >= least && count <= most_particles))
        refuse("electrons must be from %g to %g, not %g", least, most_particles, count);
    return size_t(count);
}

// Each valley has one species of the majority spin, and one of the minority.
Counts in_each_valley(size_t valleys, size_t majority, size_t minority) {
    Counts counts(valleys, majority);
    if (minority > 0) counts.resize(2 * valleys, minority);
    return counts;
}

// Of both spins together, in a usual polarised cell.
size_t fewest_in_a_valley(const IdealGas& gas) {
    const double share = double(usual_particles(gas.space)) / (gas.nu / 2);
    return std::max(size_t(std::lround(share)), 2 * fewest_in_equal_seas);
}

double polarisation_of(const Counts& counts, const IdealGas& gas) {
    if (gas.nu != 2 && gas.zeta == 0) return 0;
    return gas.nu * double(counts[0]) / double(total(counts)) - 1;
}

std::string mismatch(const Counts& counts, const IdealGas& gas) {
    const size_t majority = counts[0] * size_t(gas.nu / 2);
    return formatted("%zu + %zu electrons have zeta = %.6g, but the gas has zeta = %.6g", majority,
                     total(counts) - majority, polarisation_of(counts, gas), gas.zeta);
}

} // namespace

size_t total(const Counts& counts) {
    return std::accumulate(counts.begin(), counts.end(), size_t{0});
}

size_t usual_particles(Space space) { return space.plane() ? usual_in_plane : usual_in_space; }

Counts usual_counts(const IdealGas& gas) {
    const size_t usual = usual_particles(gas.space);
    if (gas.seas.empty()) return {usual};
    if (gas.seas.size() == 1) {
        const double species = std::round(1 / gas.seas[0].fraction);
        const auto share = size_t(std::lround(double(usual) / species));
        return Counts(size_t(species), std::max(share, fewest_in_equal_seas));
    }
    // The smallest cell that is near enough, or else the nearest. That may have no minority at all.
    const auto valleys = size_t(gas.nu / 2);
    const size_t smallest = fewest_in_a_valley(gas);
    const double share = gas.seas.back().share;
    Counts best = in_each_valley(valleys, smallest, 0);
    double miss = share;
    for (size_t both = smallest; double(both) <= polarised_growth * double(smallest) &&
                                 (both == smallest || miss > share_tolerance);
         ++both) {
        const size_t minority =
            std::clamp(size_t(std::lround(share * double(both))), fewest_in_minority, both / 2);
        if (const double own = std::abs(double(minority) / double(both) - share); own < miss)
            best = in_each_valley(valleys, both - minority, minority), miss = own;
    }
    return best;
}

Counts checked_counts(const IdealGas& gas, In electrons) {
    const double species = gas.seas.empty() ? 1 : gas.nu;
    if (species != std::floor(species))
        refuse("a periodic cell needs a whole number of species, but nu = %g", gas.nu);
    const bool fits = electrons.size() == 1 || double(electrons.size()) == species ||
                      (electrons.size() == 2 && species == 1 && electrons[1] == 0);
    if (!fits)
        refuse("electrons must be a total, or one count for each of the %g species, not %zu counts",
               species, electrons.size());
    Counts given;
    for (const double count : electrons) given.push_back(whole_count(count, 0));
    const size_t all = whole_count(double(total(given)), 2);
    std::ranges::sort(given, std::greater());

    if (species != 2 && gas.zeta == 0) {
        const size_t each = all / size_t(species);
        if (each * size_t(species) != all || (given.size() > 1 && given[0] != each))
            refuse("electrons must be shared equally among the %g species, as in a total of %g",
                   species, double(each + 1) * species);
        return Counts(size_t(species), each);
    }
    const auto valleys = size_t(species / 2);
    const size_t both = all / valleys;
    const double wanted = double(both) * (1 - std::abs(gas.zeta)) / 2;
    const size_t minority = given.size() > 1 ? given.back() : size_t(std::ceil(wanted - 0.5));
    const Counts counts = in_each_valley(valleys, both - minority, minority);
    if (total(counts) != all ||
        (given.size() > 1 && !std::equal(counts.begin(), counts.end(), given.begin())))
        refuse("the electrons of each spin must be shared equally among the %zu valleys", valleys);
    if (std::abs(double(minority) - wanted) > 0.5 + 1e-9)
        throw std::invalid_argument(mismatch(counts, gas));
    return counts;
}

Field polarisations_to_try(const IdealGas& gas, Range zeta, size_t electrons) {
    constexpr size_t intervals = 20;
    Field found{zeta.lowest};
    if (zeta.highest == zeta.lowest) return found;
    const double both =
        electrons > 0 ? 2 * double(electrons) / gas.nu : double(fewest_in_a_valley(gas));
    for (const double even : even_points(zeta.lowest, zeta.highest, intervals + 1)) {
        const double minority = std::round(both * (1 - even) / 2);
        const double held = (both - 2 * minority) / both;
        const double tried = minority >= fewest_in_minority ? held : even;
        if (found.back() + 1e-9 < tried && tried < zeta.highest) found.push_back(tried);
    }
    found.push_back(zeta.highest);
    return found;
}

IdealGas ideal_gas_with(const IdealGas& gas, const Counts& counts) {
    if (gas.seas.empty()) return gas;
    if (counts.front() == counts.back())
        return IdealGas(double(counts.size()), 0, gas.space.dimension);
    return IdealGas(gas.nu, polarisation_of(counts, gas), gas.space.dimension);
}

std::optional<std::string> polarisation_missed_by(const Counts& counts, const IdealGas& gas) {
    if (std::abs(polarisation_of(counts, gas) - std::abs(gas.zeta)) < 1e-6) return {};
    return mismatch(counts, gas);
}

} // namespace jellium
