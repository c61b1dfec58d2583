#include "bindings/report.hpp"
#include "jastrow/user_trial.hpp"
#include "theories/variational.hpp"

namespace jellium {
namespace {

void require_yukawa(double a, double b) {
    require(a >= 0 && b > 0 && std::isfinite(a + b), "a and b must be positive");
}

void bind_trial_functions(py::module_& module) {
    py::class_<TrialFunction>(module, "TrialFunction")
        .def_static("yukawa",
                    [](double a, double b) {
                        require_yukawa(a, b);
                        return TrialFunction::yukawa(a, b);
                    })
        .def_static("four_parameter",
                    [](double a, double b, double c, double d) {
                        require_yukawa(a, b);
                        require(std::isfinite(c + d), "c and d must be finite");
                        return TrialFunction::four_parameter(a, b, c, d);
                    })
        .def_static("from_function",
                    [](const py::function& u) { return trial_from_function(to_function(u)); })
        .def_static("from_table",
                    [](const Gas& gas, const Array& r, const Array& u, const py::function& spline) {
                        const CheckedArray radii(r, "r"), values(u, "u", radii.size());
                        require(radii.size() >= 2, "a table needs two rows");
                        return trial_from_table(gas, radii, values, to_function(spline));
                    })
        .def_static("from_samples", [](const SharedGrid& on, const Array& u) {
            return trial_from_samples(*on.grid, CheckedArray(u, "u", on.grid->points));
        });
}

Variational make_solver(const Gas& gas, const std::string& functional, const std::string& closure,
                        bool minimising, const Request& request) {
    require(gas.has_uniform_grid() && gas.screening.is_coulomb() && gas.ideal.contact == 0.5,
            "the gas must be of Coulomb electrons");
    return {gas, named<Closure>(closure, closure_names), named<Kinetic>(functional, kinetic_names),
            minimising, request};
}

template <class Result> auto of_trials(Result (Variational::*method)(const TrialFunctions&)) {
    return [method](Variational& self, const TrialFunctions& trials) {
        require(trials.size() == 1 || trials.size() == 2, "there must be one or two trials");
        const Unlocked unlocked;
        return (self.*method)(trials);
    };
}

// An array on the solver's last grid. With two pairs of spins, it has a row for each.
Array rows_of(const Variational& solver, In values) {
    const auto points = py::ssize_t(solver.last().tables->grid.points);
    if (py::ssize_t(values.size()) == points) return copy_of(values);
    return Array({py::ssize_t{2}, points}, values.data());
}

Array structure_of(const Variational& solver) {
    const TrialState& last = solver.last();
    Array S = rows_of(solver, last.solution.S);
    recombine({S.mutable_data(), size_t(S.size())}, last.tables->grid.points, 0.5);
    return S;
}

Array gradient_of(const Variational& solver) {
    const Field gradient = [&] {
        const Unlocked unlocked;
        return solver.gradient();
    }();
    return rows_of(solver, gradient);
}

} // namespace

void bind_trials(py::module_& module) {
    bind_trial_functions(module);
    py::class_<Variational>(module, "Variational")
        .def(py::init(&make_solver))
        .def("energy", of_trials(&Variational::energy))
        .def("converge", of_trials(&Variational::converge))
        .def("report", [](const Variational& self,
                          bool with_curves) { return to_dict(self.report(with_curves)); })
        .def("g", [](const Variational& self) { return rows_of(self, self.last().solution.g); })
        .def("S", structure_of)
        .def("gradient", gradient_of)
        .def("predict_parameters",
             [](const Variational& self) { return copy_of(self.predict_parameters()); })
        .def("record_parameters", [](Variational& self, const Array& values) {
            self.record_parameters(CheckedArray(values, "values"));
        });
}

} // namespace jellium
