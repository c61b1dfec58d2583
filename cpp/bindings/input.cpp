#include "bindings/arrays.hpp"
#include "input/boson_structure.hpp"
#include "input/form_factor_table.hpp"
#include "support/points.hpp"
#include "theories/wu_feenberg.hpp"

namespace jellium {
namespace {

UserRows rows_from(const Array& x, const Array& y, const Array& errors) {
    const CheckedArray at(x, "x");
    require(std::ranges::is_sorted(at), "x must ascend");
    return {copied(at), copied(CheckedArray(y, "y", at.size())),
            copied(CheckedArray(errors, "errors", at.size()))};
}

// `draws` has rows of standard normal numbers, each at least as long as the table.
GivenBosons bosons_from_table(const Gas& gas, double energy, const Array& k, const Array& S,
                              const Array& errors, const py::function& spline,
                              const std::vector<Array>& draws) {
    require(k.size() > 3 && draws.size() > 1, "the table or the draws are too few");
    const auto make = [&](In x, In y, In noise, int degree) {
        return to_function(spline(copy_of(x), copy_of(y), copy_of(noise), degree));
    };
    const TabulatedStructure table(gas, rows_from(k, S, errors), make);
    std::vector<Field> shifts;
    for (const Array& draw : draws) {
        const CheckedArray normal(draw, "a draw", size_t(k.size()));
        shifts.push_back(tabulate(table.k.size(),
                                  [&](size_t i) { return In(normal)[i] * table.uncertainty[i]; }));
    }
    return {table.S, table.k.back(), energy, effect_of_noise(gas, table.S, table.k, shifts)};
}

// The `rows` are k, f and the errors of f. `spline` is SciPy's make_interp_spline.
py::tuple form_factor_from_table(const std::array<Array, 3>& rows, const Array& wavenumbers,
                                 const py::function& spline) {
    const auto column = [&](size_t n) {
        return copied(CheckedArray(rows[n], "the table", size_t(rows[0].size()),
                                   CheckedArray::Allowed::anything));
    };
    const CheckedArray k(wavenumbers, "k");
    Field errors = column(2);
    for (double& error : errors) error = std::isfinite(error) ? std::abs(error) : 0;
    const TabulatedFormFactor table({column(0), column(1), errors}, k, [&](In x, In y, int degree) {
        return to_function(spline(copy_of(x), copy_of(y), degree));
    });
    const FormFactorSamples& found = table.samples;
    return py::make_tuple(py::make_tuple(copy_of(found.k), copy_of(found.f), copy_of(found.errors)),
                          table.changes);
}

} // namespace

void bind_input(py::module_& module) {
    module.attr("SAME_ARGUMENT") = same_argument;
    module.def("merged", [](const Array& x, const Array& y, const Array& errors,
                            double disagreement, const std::string& name,
                            const std::string& variable) {
        const UserRows rows =
            merged(rows_from(x, y, errors), disagreement, name.c_str(), variable.c_str());
        return py::make_tuple(copy_of(rows.x), copy_of(rows.y), copy_of(rows.errors));
    });
    module.def("form_factor_from_table", form_factor_from_table);
    py::class_<GivenBosons>(module, "GivenBosons")
        .def_static("from_table", bosons_from_table)
        .def_static("from_function", [](double energy, const py::function& structure) {
            const Function S = to_function(structure);
            check_structure(S);
            return GivenBosons{S, INFINITY, energy, 0};
        });
}

} // namespace jellium
