#include "jastrow/fluid.hpp"

#include "jastrow/long_waves.hpp"

namespace jellium {
namespace {

// Products of the upper half of the spectrum would alias. Past 400 of the gas's largest wavenumber,
// the cusp is all of phi.
size_t free_points_of(const Grid& grid, const Gas& gas) {
    return std::min(grid.points / 2, grid.points_below(400 * std::max(gas.ideal.scale, gas.v.mu)));
}

} // namespace

Cusp::Cusp(const Grid& grid, const Gas& gas)
    : value(grid.points, 0.0), slope(value), transform(value) {
    for (const CuspTerm term : gas.cusp())
        each(grid.points, [&, term](size_t i) {
            const double here = term.value(grid.r[i]);
            value[i] += here;
            slope[i] -= term.decay * here;
            transform[i] += term.transform(grid.k[i]);
        });
}

JastrowFluid::JastrowFluid(const GasTables& on, const Gas& gas, const Restart& restart)
    : tables(on), cusp(on.grid, gas), free_points(free_points_of(on.grid, gas)),
      gaskell(gaskell_start(on, gas, cusp.transform,
                            std::min(free_points, on.grid.points_below(16 * on.scale)))),
      transform(on.grid), hnc(transform, 1, on.scale), smooth(on.grid.points, 0.0),
      auxiliary(on.grid.points), adjoint(on.grid.points) {
    hnc.density = tables.density;
    hnc.pairs[0] = {tables.ideal_g, cusp.value, {}, {}};
    hnc.channels[0] = {tables.ideal_S, smooth, slope_change(gas)};

    restart.read("phi", on.grid, Out(smooth).first(free_points));
    each(gaskell.size(), [&](size_t j) { smooth[j] += gaskell[j]; });
    restart.read("direct", on.grid, hnc.direct);
    restart.read("auxiliary", on.grid, auxiliary);
    restart.read("adjoint", on.grid, adjoint);
    each(on.grid.points, [&](size_t j) { hnc.direct[j] -= cusp.transform[j]; });
}

// What is known in closed form is left out, so that it varies slowly with the gas and grid.
Restart JastrowFluid::restart(In step) const {
    Restart next{{}, tables.grid.dk};
    Field phi = smooth;
    each(free_points, [&](size_t j) { phi[j] += step[j]; });
    each(gaskell.size(), [&](size_t j) { phi[j] -= gaskell[j]; });
    next.add("phi", std::move(phi));
    next.add("direct",
             tabulate(smooth.size(), [&](size_t j) { return hnc.direct[j] + cusp.transform[j]; }));
    next.add("auxiliary", auxiliary);
    next.add("adjoint", adjoint);
    return next;
}

} // namespace jellium
