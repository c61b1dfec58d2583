#include "bindings/report.hpp"
#include "jastrow/user_trial.hpp"
#include "theories/variational.hpp"

namespace jellium {
namespace {

void require_coulomb_electrons(const Gas& gas) {
    require(gas.ideal.contact == 0.5 && gas.v.mu == 0, "the gas must be of Coulomb electrons");
}

// `u_with` takes the parameters as keywords, and returns a function of r.
TrialFamily family_of_functions(const py::function& u_with, const py::dict& start,
                                const TrialFamily::Vary& vary) {
    std::vector<TrialParameter> parameters;
    for (const auto& [name, value] : start)
        parameters.push_back({.name = name.cast<std::string>(), .value = value.cast<double>()});
    const auto make = [callback = Callback(u_with), parameters](In values) {
        return callback.with([&](const py::function& function) {
            py::dict keywords;
            for (size_t p = 0; p < values.size(); ++p)
                keywords[py::str(parameters[p].name)] = values[p];
            return TrialFunctions{trial_from_function(to_function(function(**keywords)))};
        });
    };
    return TrialFamily::of_user(make, parameters, vary);
}

TrialFamily family_of_table(const Gas& gas, const Array& r, const Array& u,
                            const py::function& spline, const TrialFamily::Vary& vary) {
    const CheckedArray radii(r, "r"), values(u, "u", radii.size());
    require(radii.size() >= 2, "a table needs two rows");
    const TrialFunctions trials{trial_from_table(gas, radii, values, to_function(spline))};
    return TrialFamily::of_user([trials](In) { return trials; }, {}, vary);
}

// The energies of Yukawa's form at each (a, b) in turn, each started from the one before.
std::vector<double> yukawa_energies(const Gas& gas, const std::vector<std::array<double, 2>>& forms,
                                    const Request& request) {
    require_coulomb_electrons(gas);
    Variational solver(gas, Closure::hnc, Kinetic::ca, false, request);
    std::vector<double> energies;
    for (const auto [a, b] : forms) {
        require(a >= 0 && b > 0 && std::isfinite(a + b), "a and b must be positive");
        energies.push_back(solver.energy({TrialFunction::yukawa(a, b)}));
    }
    return energies;
}

} // namespace

void bind_trials(py::module_& module) {
    py::class_<TrialFamily>(module, "TrialFamily")
        .def_static("yukawa", &TrialFamily::yukawa)
        .def_static("four_parameter", &TrialFamily::four_parameter)
        .def_static("yukawa_by_spin", &TrialFamily::yukawa_by_spin)
        .def_static("of_functions", &family_of_functions)
        .def_static("of_table", &family_of_table);
    module.def("starting_b", starting_b);
    module.def("variational",
               [](const Gas& gas, const TrialFamily& family, const std::string& kinetic,
                  const std::string& closure, const Request& request) {
                   require_coulomb_electrons(gas);
                   return reported([&] {
                       return solve_variational(gas, family, named<Closure>(closure, closure_names),
                                                named<Kinetic>(kinetic, kinetic_names), request);
                   });
               });
    py::module_(module.attr("probes")).def("yukawa_energies", yukawa_energies);
}

} // namespace jellium
