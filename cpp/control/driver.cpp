#include "control/driver.hpp"

#include "gas/gaskell.hpp"

namespace jellium {
namespace {

// A form factor that leaves the energy more uncertain than this is refused.
constexpr double most_uncertain = 0.1;
// So is one that is as strong as the Coulomb interaction at this rs. No mesh resolves such a hole.
constexpr double strongest_rs = 2e4;
// These set the reported error. Each growth exceeds the steepest d(ln error) / d(ln rs) at a fixed
// resolution. A screening length is fixed in bohr, so along a scan it moves across the grid.
constexpr double coulomb_error_growth = 3, screened_error_growth = 15;
// At a step of this many 1/mu, the energy is off by 1e-4 of itself, and at 2 its sign can be wrong.
constexpr double coarsest_step = 0.3;

} // namespace

const Diagnostic& Report::noted(std::string_view name) const {
    for (const auto& [own, value] : diagnostics)
        if (own == name) return value;
    throw std::logic_error("there is no diagnostic " + std::string(name));
}

Driver::Driver(const Request& wanted)
    : request(wanted), warm(wanted.warm ? wanted.warm : std::make_shared<WarmStart>(false)),
      rtol_asked_(wanted.rtol) {}

Driver::Driver(const Request& wanted, const Gas& gas) : Driver(wanted) {
    rs_ = gas.rs;
    error_growth_ = gas.screening.is_coulomb() ? coulomb_error_growth : screened_error_growth;
    mu_ = gas.screening.parameter() ? gas.v.mu : 0;
    if (!(form_factor_ = gas.screening.form_factor)) return;
    if (const double rs = std::max(gas.coulomb_rs(), gas.rs * gas.v.contact); rs > strongest_rs)
        refuse(
            "the form factor is far too strong: it gives the coupling of the Coulomb gas at rs = "
            "%.3g. It is v(k) over the Coulomb v(k), with no unit",
            rs);
    const FormFactorError uncertain(gas);
    if (!(uncertain.relative < most_uncertain))
        refuse("the form factor leaves the energy uncertain by %.0f%% at rs = %g: %s",
               100 * uncertain.relative, gas.rs, form_factor_->limits().c_str());
    form_factor_error_ = uncertain.absolute;
    request.rtol = std::max(request.rtol - uncertain.relative, uncertain.relative);
}

std::string Driver::out_of_reach(const std::string& limit) const {
    return formatted("rtol = %g is out of reach with %s", rtol_asked_, limit.c_str());
}

// `ladder` gives the resolution at a level for each axis, or nothing past the `limit`.
template <class Kind, class Ladder>
void Driver::converge(std::optional<Kind>& chosen, const std::optional<Kind>& fixed,
                      const std::function<Estimate(Kind)>& estimate, Ladder ladder,
                      std::span<const Axis> axes, const Goal& goal, const std::string& limit) {
    if (fixed) {
        chosen = fixed;
        best = estimate(*chosen);
        error = NAN;
        return;
    }
    if (const auto known = warm->predict_enough<Kind>(rs_, error_growth_)) {
        chosen = std::get<Kind>(known->resolution);
        best = estimate(*chosen);
        if (known->error_of(best) <= goal.allowed(best)) {
            error += known->error_of(best);
            return;
        }
    }
    const auto at_levels = [&](std::span<const int> levels) -> std::optional<Estimate> {
        chosen = ladder(levels.front(), levels.back());
        if (!chosen) return {};
        return estimate(*chosen);
    };
    const Refined refined = refine(at_levels, axes, goal, out_of_reach(limit));
    warm->record_enough(rs_, *chosen, refined, goal);
    best = refined.estimate;
    error += refined.error;
}

void Driver::converge_grid(const OnGrid& estimate, Shape first, const GridAxes& axes,
                           const Goal& goal) {
    const std::string limit = formatted("%zu points", most_automatic_points);
    if (!request.grid && !can_refine(first, axes))
        throw NotConverged(out_of_reach(limit) + ". Try a larger rtol, or fix points and dr");
    const auto ladder = [&](int range_level, int step_level) -> std::optional<Shape> {
        const Shape shape = first.refined(step_level, range_level);
        if (shape.points > most_automatic_points) return {};
        return shape;
    };
    converge(grid, request.grid, estimate, ladder, axes, goal, limit);
}

void Driver::converge_mesh(const OnMesh& estimate, const MeshLadder& ladder, const Goal& goal) {
    const auto fixed =
        request.mesh ? std::optional(in_phase(ladder.gas, *request.mesh)) : std::nullopt;
    const auto at_levels = [&](int degree_level, int range_level) {
        return ladder.at(degree_level, range_level);
    };
    converge(mesh, fixed, estimate, at_levels, std::array{ladder.degree_axis, ladder.range_axis},
             goal, "the finest mesh");
    nodes_ = Mesh::node_count(ladder.gas, *mesh);
}

void Driver::converge_order(const AtOrder& estimate, std::span<const size_t> orders, double rtol,
                            double atol, const Axis& axis) {
    constexpr size_t lowest = 3;
    if (request.order && !(*request.order >= lowest && *request.order <= double(orders.back())))
        refuse("order must be from %zu to %zu, not %.15g", lowest, orders.back(), *request.order);
    const auto ladder = [&](int level, int) {
        return size_t(level) < orders.size() ? std::optional(orders[size_t(level)]) : std::nullopt;
    };
    converge<size_t>(order, request.order, estimate, ladder, std::array{axis},
                     {std::max(rtol, tightest_rtol), change_of_terms, atol},
                     formatted("quadrature order %zu", orders.back()));
}

std::optional<size_t> Driver::expected_order() const {
    const auto known = warm->predict_enough<size_t>(rs_, error_growth_);
    if (request.order || !known || !warm->predict_enough<MeshShape>(rs_, error_growth_)) return {};
    return std::get<size_t>(known->resolution);
}

Report Driver::report(Curves curves) const {
    Report report{best, error, {}, std::move(curves), {}};
    if (grid || mesh) {
        report.note("points", grid ? grid->points : nodes_);
        report.note("dr", grid ? grid->dr : mesh->range / double(nodes_ - 1));
        report.note("iterations", work_.iterations);
        report.note("transforms", work_.transforms);
        report.note("residual", work_.residual);
    }
    if (mesh) {
        report.note("degree", size_t(mesh->degree));
        report.note("range", mesh->range);
        report.note("splits", size_t(mesh->splits));
        report.note("inner_elements", size_t(mesh->inner));
    }
    report.error += form_factor_error_;
    if (form_factor_error_ > rtol_asked_ * best.magnitude())
        report.warn("uncertain_form_factor",
                    formatted("the form factor, not rtol, limits the result: %s. That makes the "
                              "energy uncertain by %.0e Ry, which the error includes",
                              form_factor_->limits().c_str(), form_factor_error_));
    if (request.grid && grid->dr * mu_ > coarsest_step)
        report.warn("coarse_grid",
                    formatted("dr = %g does not resolve the length 1/mu, so the energy may be far "
                              "off. Use dr <= %.2g, or leave the grid to the solver",
                              grid->dr, coarsest_step / mu_));
    if (order) report.note("order", *order);
    return report;
}

std::string noise_warning(const char* quantity, const std::string& effect, const char* advice) {
    return formatted("the noise in the table of %s, not rtol, limits the result: %s. %s", quantity,
                     effect.c_str(), advice);
}

} // namespace jellium
