// The steps that every theory takes: converge its grid, converge its quadrature, and report.
#pragma once

#include <variant>

#include "control/grids.hpp"
#include "control/meshes.hpp"
#include "control/request.hpp"
#include "curves/curve.hpp"

namespace jellium {

using Diagnostic =
    std::variant<size_t, double, std::string, std::vector<double>, std::vector<size_t>>;

// What a solve found. Energies are in Ry.
struct Report {
    template <class Value> void note(const char* name, Value value) {
        diagnostics.emplace_back(name, std::move(value));
    }
    const Diagnostic& noted(std::string_view name) const;
    void warn(std::string_view kind, const std::optional<std::string>& text) {
        if (text) warnings.push_back({kind, *text});
    }

    Estimate estimate;
    double error = 0;
    std::vector<std::pair<const char*, Diagnostic>> diagnostics;
    Curves curves;
    std::vector<Warning> warnings;
    // What to tell whoever asks for a curve: a warning if it is there, and else the reason why not.
    std::map<const Quantity*, std::string> remarks = {};
    Curves errors = {}; // of any curves whose errors are known
};

// These set the reported error of a quadrature. Where a user's function has a kink, the error falls
// slowly and unevenly, and two orders often agree by accident. Even a smooth one gets a second
// check.
inline constexpr Axis smooth_integrand{.gain = 2}, users_integrand{.gain = 2, .levels = 2},
    rough_integrand{.gain = 0.3, .levels = 3};

// A theory takes the steps that it needs, in this order. Their errors add up in the report. After
// a step, the last call of its function was at the resolution that the step chose.
class Driver {
  public:
    using OnGrid = std::function<Estimate(Shape)>;
    using OnMesh = std::function<Estimate(MeshShape)>;
    using AtOrder = std::function<Estimate(size_t)>;

    explicit Driver(const Request& request);
    // The gas places the solve among the others of its batch. An uncertain form factor
    // adds to the error, and the driver's own request asks for no more than it allows.
    Driver(const Request& request, const Gas& gas);

    // One run of an iterative solver on a grid, as WarmStart::solve. Its work is counted.
    template <class Solver> auto solve_on(Resolution resolution, Solver solver) {
        auto solution = warm->solve(rs_, resolution, solver);
        work_.add(solution.work);
        return solution;
    }

    void converge_grid(const OnGrid& estimate, Shape first, const GridAxes& axes, const Goal& goal);
    // Undoes converge_grid, so that the next call measures its error afresh.
    void forget_grid() { error = 0, warm->forget_enough(); }
    void converge_mesh(const OnMesh& estimate, const MeshLadder& ladder, const Goal& goal);
    // With a smooth integrand, each of the `orders` must cut the error by 4 or more.
    void converge_order(const AtOrder& estimate, std::span<const size_t> orders, double rtol,
                        double atol = 0, const Axis& axis = smooth_integrand);
    // The order that will be tried first, if the batch knows both that and the mesh.
    std::optional<size_t> expected_order() const;
    // With the diagnostics of those steps. The theory may add its own.
    Report report(Curves curves) const;

    Request request;
    const std::shared_ptr<WarmStart> warm;
    Estimate best;
    double error = 0;
    std::optional<Shape> grid;
    std::optional<MeshShape> mesh;
    std::optional<size_t> order;

  private:
    std::string out_of_reach(const std::string& limit) const;

    template <class Kind, class Ladder>
    void converge(std::optional<Kind>& chosen, const std::optional<Kind>& fixed,
                  const std::function<Estimate(Kind)>& estimate, Ladder ladder,
                  std::span<const Axis> axes, const Goal& goal, const std::string& limit);

    double rs_ = 1, mu_ = 0;
    double error_growth_ = 0; // with ln rs, of a resolution that a neighbour found
    double rtol_asked_;
    std::shared_ptr<const FormFactor> form_factor_;
    double form_factor_error_ = 0; // in Ry
    size_t nodes_ = 0;             // of the mesh
    Work work_;
};

// For a result that the noise in a user's table of `quantity` limits.
std::string noise_warning(const char* quantity, const std::string& effect, const char* advice);

} // namespace jellium
