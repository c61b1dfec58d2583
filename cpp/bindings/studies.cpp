#include "bindings/arrays.hpp"
#include "control/convergence.hpp"
#include "gas/thermodynamics.hpp"

namespace jellium {

void bind_studies(py::module_& module) {
    module.def("interpolation_radii", [](double lowest, double highest) {
        require(0 < lowest && lowest <= highest && highest < 1e3 * lowest,
                "the run is out of range");
        const Field radii = interpolation_radii({lowest, highest});
        return std::vector(radii.begin(), radii.end());
    });
    module.def("thermodynamics", [](const Array& radii, const std::vector<Gas>& solved,
                                    const Array& energies) {
        const CheckedArray rs(radii, "rs"), correlation(energies, "the energies", solved.size());
        require(rs.size() > 0 && solved.size() > 2, "there are too few densities");
        std::vector<std::array<double, 4>> rows;
        for (const auto [a, b, c, d] : thermodynamics(rs, solved, correlation))
            rows.push_back({a, b, c, d});
        return rows;
    });

    module.def("hold_large_blocks", hold_large_blocks);
    // The options of each solve, by what is refined.
    module.def(
        "study_grids", [](const Gas& gas, std::optional<double> least, std::optional<double> most) {
            const auto options = [](const std::vector<Shape>& shapes) {
                py::list listed;
                for (const Shape shape : shapes)
                    listed.append(py::dict("points"_a = shape.points, "dr"_a = shape.dr));
                return listed;
            };
            const StudyGrids grids(gas, least, most);
            return grids.step.empty()
                       ? py::dict()
                       : py::dict("step"_a = options(grids.step), "range"_a = options(grids.range));
        });
    py::class_<Extrapolation>(module, "Extrapolation")
        .def(py::init([](const Array& values, bool follows_a_power) {
            const CheckedArray energies(values, "the energies");
            require(energies.size() > 2, "a study needs three energies");
            return Extrapolation(energies, follows_a_power);
        }))
        .def_readonly("limit", &Extrapolation::limit)
        .def_readonly("uncertainty", &Extrapolation::uncertainty)
        .def_readonly("changes", &Extrapolation::changes)
        .def_readonly("orders", &Extrapolation::orders);
}

} // namespace jellium
