#include "bindings/arrays.hpp"
#include "control/convergence.hpp"
#include "gas/susceptibility.hpp"
#include "gas/thermodynamics.hpp"

namespace jellium {
namespace {

using GivenMesh = std::tuple<int, double, int, int>;

py::dict options_for(Shape grid) { return py::dict("points"_a = grid.points, "dr"_a = grid.dr); }
py::dict options_for(MeshShape mesh) {
    const auto [degree, range, splits, inner] = mesh;
    return py::dict("_mesh"_a = GivenMesh{degree, range, splits, inner});
}
template <class Kind> py::list options_for(const std::vector<Kind>& series) {
    py::list listed;
    for (const Kind resolution : series) listed.append(options_for(resolution));
    return listed;
}

// The options of each solve, by what is refined.
void bind_convergence(py::module_& module) {
    module.def("study_grids",
               [](const Gas& gas, std::optional<double> least, std::optional<double> most) {
                   const StudyGrids grids(gas, least, most);
                   return grids.step.empty() ? py::dict()
                                             : py::dict("step"_a = options_for(grids.step),
                                                        "range"_a = options_for(grids.range));
               });
    module.def("study_meshes", [](GivenMesh usual) {
        const auto [degree, range, splits, inner] = usual;
        const StudyMeshes meshes({degree, range, splits, inner});
        return py::dict("degree"_a = options_for(meshes.degree),
                        "range"_a = options_for(meshes.range));
    });
    module.def("hold_large_blocks", hold_large_blocks);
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

void bind_susceptibility(py::module_& module) {
    module.def("susceptibility_polarisations",
               [](const Gas& gas) { return susceptibility_polarisations(gas.ideal.space); });
    module.def("spin_susceptibility", [](const std::vector<Gas>& solved, const Array& energies) {
        require(!solved.empty() &&
                    solved.size() == susceptibility_polarisations(solved[0].ideal.space).size(),
                "each polarisation needs its gas");
        return spin_susceptibility(solved, CheckedArray(energies, "the energies", solved.size()));
    });
    module.def("susceptibility_warning", susceptibility_warning);
}

void bind_thermodynamics(py::module_& module) {
    module.def("run_lengths",
               [](const Array& radii) { return run_lengths(CheckedArray(radii, "rs")); });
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
}

} // namespace

void bind_studies(py::module_& module) {
    bind_convergence(module);
    bind_thermodynamics(module);
    bind_susceptibility(module);
}

} // namespace jellium
