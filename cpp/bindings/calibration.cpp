#include "bindings/arrays.hpp"
#include "calibration/next_runs.hpp"
#include "control/request.hpp"
#include "periodic/counts.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

using Numbers = std::vector<double>;
using Pair = std::array<double, 2>;

Range checked_range(Pair rs) {
    require(1e-6 < rs[0] && rs[0] < rs[1] && rs[1] < 1e6, "the range of rs is impossible");
    return {rs[0], rs[1]};
}

void require_energies(In radii, In energies) {
    require(radii.size() > 1 && radii.size() == energies.size() && all_finite(radii) &&
                all_finite(energies) && radii[0] > 0 &&
                std::ranges::adjacent_find(radii, std::greater_equal()) == radii.end(),
            "the theory's energies are impossible");
}

// Each run is a mapping that has the fields of CalibrationRun.
Correction make_correction(const Numbers& radii, const Numbers& energies, bool cells_differ,
                           double rtol, const std::vector<py::dict>& runs) {
    require_energies(radii, energies);
    Correction correction(EnergyScale(radii, energies), cells_differ, checked_rtol(rtol));
    for (const py::dict& given : runs) {
        const auto number = [&](const char* name) {
            const auto value = given[name].cast<double>();
            require(std::isfinite(value), "a run has a number that is not finite");
            return value;
        };
        require(number("rs") > 0 && number("standard_error") > 0, "a run is impossible");
        correction.add({.rs = number("rs"),
                        .zeta = number("zeta"),
                        .correlation_energy = number("correlation_energy"),
                        .theory = number("theory"),
                        .standard_error = number("standard_error"),
                        .allowance = number("allowance")});
    }
    return correction;
}

// The runs as (phase, rs, zeta, error), and how many of them make the first round.
template <class MakePlan> py::tuple planned(MakePlan make_plan) {
    const Plan plan = [&] {
        const Unlocked unlocked;
        return make_plan();
    }();
    py::list runs;
    for (const PlannedRun& run : plan.runs)
        runs.append(py::make_tuple(run.phase, run.rs, run.zeta, run.error));
    return py::make_tuple(runs, plan.first_round);
}

void bind_correction(py::module_& module) {
    py::class_<Correction>(module, "Correction")
        .def(py::init(&make_correction))
        .def("surprises", [](const Correction& self) { return copy_of(self.surprises()); })
        .def("scale", [](const Correction& self, double rs) { return self.scale(rs); })
        .def("at",
             [](const Correction& self, double rs, double zeta) {
                 const Uncertain found = self.at(rs, zeta);
                 return std::tuple{found.value, found.error(), found.standard_error};
             })
        .def("derivative_errors",
             [](const Correction& self, const Gas& gas) {
                 const DerivativeErrors errors = self.derivative_errors(gas);
                 return py::dict("pressure_error"_a = errors.pressure,
                                 "chemical_potential_error"_a = errors.chemical_potential,
                                 "correlation_potential_error"_a = errors.chemical_potential,
                                 "inverse_compressibility_error"_a = errors.inverse_compressibility,
                                 "inverse_spin_susceptibility_error"_a =
                                     errors.inverse_susceptibility);
             })
        .def("plan", [](const Correction& self, const Gas& gas, Pair rs, Pair zeta,
                        size_t electrons, double rtol) {
            const Field zetas = polarisations_to_try(gas.ideal, {zeta[0], zeta[1]}, electrons);
            return planned([&] { return plan_calibration(self, checked_range(rs), zetas, rtol); });
        });
}

void bind_phase_order(py::module_& module) {
    using GivenPhase = std::tuple<Numbers, Numbers, Correction>;
    const auto comparison_at = [](const PhaseOrder& self, double rs) {
        if (!self.range.holds(rs))
            refuse("rs must be from %g to %g, the range of this diagram, not %g", self.range.lowest,
                   self.range.highest, rs);
        return self.at(rs);
    };
    py::class_<PhaseOrder>(module, "PhaseOrder")
        .def(py::init([](const std::vector<GivenPhase>& phases) {
            require(!phases.empty(), "there is no phase");
            PhaseOrder order{};
            for (const auto& [radii, energies, correction] : phases) {
                require_energies(radii, energies);
                order.phases.emplace_back(radii, energies, correction);
            }
            order.range =
                checked_range({order.phases[0].range.lowest, order.phases[0].range.highest});
            return order;
        }))
        .def("possible",
             [=](const PhaseOrder& self, double rs) { return comparison_at(self, rs).possible; })
        .def("above_lowest",
             [=](const PhaseOrder& self, double rs) {
                 const PhaseOrder::Comparison here = comparison_at(self, rs);
                 std::vector<Pair> rows;
                 for (size_t a = 0; a < here.energies.size(); ++a) {
                     const Uncertain gap = here.gap(a, here.possible[0]);
                     rows.push_back({gap.value, gap.error()});
                 }
                 return rows;
             })
        .def("regions",
             [](const PhaseOrder& self) {
                 py::list rows;
                 for (const auto& [rs, possible] : self.regions())
                     rows.append(py::make_tuple(rs.lowest, rs.highest, possible));
                 return rows;
             })
        .def("boundaries",
             [](const PhaseOrder& self) {
                 py::list rows;
                 for (const auto& [before, after, rs, interval] : self.boundaries())
                     rows.append(
                         py::make_tuple(before, after, rs, interval.lowest, interval.highest));
                 return rows;
             })
        .def("plan", [](const PhaseOrder& self, double rtol) {
            return planned([&] { return plan_phases(self, rtol); });
        });
}

} // namespace

void bind_calibration(py::module_& module) {
    bind_correction(module);
    bind_phase_order(module);
}

} // namespace jellium
