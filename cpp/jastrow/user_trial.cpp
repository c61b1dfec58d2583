#include "jastrow/user_trial.hpp"

#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

[[noreturn]] void refuse_jump(double r) {
    refuse("u jumps at r = %.6g/k_F, and a jump has infinite kinetic energy: u must be continuous. "
           "To cut it off, bring it smoothly to zero; a table may just end on its a/r tail",
           r);
}

void check_origin(const Function& u) {
    const Field values = u(Field{1e-8, 1e-6});
    const double nearest = values[0], next_nearest = values[1];
    if (std::abs(nearest - next_nearest) > 0.01 * (1 + std::abs(next_nearest)))
        refuse("u is not finite at r = 0: it is %.6g at r = 1e-6 and %.6g at 1e-8", next_nearest,
               nearest);
}

// r u(r) is fitted at three distances, and checked at a fourth that is much farther.
JastrowTail tail_of_function(const Function& u) {
    constexpr double far_out = 1e4, farthest = 1e7;
    const Field r{far_out, 2 * far_out, 4 * far_out, farthest};
    Field ru = u(r);
    for (size_t i = 0; i < r.size(); ++i) ru[i] *= r[i];
    const Tail fit = tail_through(far_out, {ru[0], ru[1], ru[2]});
    const double a = fit.term(0), c = fit.term(1);
    if (std::abs(ru[3] - a - c / farthest) > 1e-6 * std::max(std::abs(a), 1.0))
        refuse("u does not decay as a/r or faster: r u(r) is %.6g at r = 1e4 and %.6g at r = 1e7",
               ru[0], ru[3]);
    constexpr double rounding = 1e-9;
    if (a < -rounding) refuse("u ends as %.6g/r at large r, but its 1/r tail must be repulsive", a);
    return {a > rounding ? a : 0, std::abs(c) > 10 * rounding * (1 + std::abs(a)) ? c : 0};
}

// The power of ten to which a table was rounded, or zero if it has eight decimals or more.
double last_decimal(In u) {
    for (int decimals = 0; decimals < 8; ++decimals) {
        const double unit = std::pow(10.0, -decimals);
        const auto whole = [=](double x) {
            return std::abs(x / unit - std::round(x / unit)) <= 1e-8;
        };
        if (std::ranges::all_of(u, whole)) return unit;
    }
    return 0;
}

// A jump is a step that is far steeper than the three on each side, and more than the rounding.
void check_continuous(In r, In u) {
    constexpr size_t neighbours = 3;
    constexpr double steeper = 6, steeper_at_cut_off = 2.5;
    const size_t steps = r.size() - 1;
    const Field slopes =
        tabulate(steps, [=](size_t i) { return std::abs(u[i + 1] - u[i]) / (r[i + 1] - r[i]); });
    const double size = largest_size(u);
    const double least = std::max(1e-4 * size, std::min(2.5 * last_decimal(u), 0.03 * size));
    size_t last_nonzero = steps;
    while (last_nonzero > 0 && u[last_nonzero] == 0) --last_nonzero;

    for (size_t i = 1; i < steps; ++i) { // a steep core is no jump
        if (!(slopes[i] > steeper_at_cut_off * slopes[i - 1])) continue;
        double around = 0;
        for (size_t j = i - std::min(i, neighbours); j < std::min(i + neighbours + 1, steps); ++j)
            if (j != i) around = std::max(around, slopes[j]);
        // A cut-off shows in a coarse table too.
        const bool cut_off =
            i == last_nonzero && i >= 2 && slopes[i] > steeper_at_cut_off * slopes[i - 1];
        if ((slopes[i] > steeper * around || cut_off) && std::abs(u[i + 1] - u[i]) > least)
            refuse_jump(r[i]);
    }
}

// What follows a table: its tail, or else last exp(-decay (r - end)).
struct Continuation {
    JastrowTail tail;
    double decay = 0;
};

// In units of its last r: the points that show how a table ends.
constexpr std::array<double, 4> outer_half{0.5, 0.64, 0.8, 1};

// `outer` has u at those points.
Continuation continuation_of(In r, In u, const RadialSamples& outer) {
    const double end = r.back(), last = u.back();
    const In x = outer.r;
    Field ru = outer.f;
    for (size_t i = 0; i < x.size(); ++i) ru[i] *= x[i];

    // The outer half of the table follows a/r + c/r^2, to 1% of its change there.
    const double c = (ru[2] - ru[3]) / (1 / x[2] - 1 / end), a = end * last - c / end;
    const Field misfit = tabulate(x.size(), [&](size_t i) { return a + c / x[i] - ru[i]; });
    const double negligible_a = 0.02 * std::abs(ru[3]);
    if (largest_size(misfit) < 0.01 * std::abs(ru[0] - ru[3]) && a > -negligible_a)
        return {a < negligible_a ? JastrowTail{0, last * end * end} : JastrowTail{a, c}};

    // r u(r) has settled to 5%.
    if (ru[3] > 0 && std::abs(ru[3] - ru[2]) <= 0.05 * ru[3]) return {{end * last, 0}};

    // u has died out, to a thousandth of its size. It goes on falling as its last two rows do.
    if (std::abs(last) <= 1e-3 * largest_size(u)) {
        const size_t before = r.size() - 2;
        const double fall = last != 0 ? u[before] / last : 0;
        return {{}, std::max(fall > 1 ? std::log(fall) / (end - r[before]) : 0, 5 / end)};
    }
    refuse(
        "u does not decay as a/r with a >= 0 by the end of its table, nor die out: r u(r) is %.6g "
        "at r = %.6g and %.6g at r = %.6g",
        ru[2], x[2], ru[3], end);
}

// In Ry. Noise of the size s between rows dr apart gives a spline a squared slope of about
// 2 s^2 / dr^2, and the kinetic energy is (rho/4) int u'^2.
double kinetic_cost_of_noise(const Gas& gas, In r, In u) {
    const Field noise = scatter(r, u);
    double total = 0;
    for (size_t i = 0; i < r.size(); ++i) total += square(r[i] * noise[i]) / step_at(r, i);
    return 6.5 * gas.ideal.density * gas.rydbergs() * total;
}

} // namespace

TrialFunction trial_from_function(const Function& u) {
    check_origin(u);
    TrialFunction trial{.u = u, .tail = tail_of_function(u), .from_user = true};
    trial.roughness = survey(u, 1);
    const In jumps = trial.roughness.jumps;
    if (const auto largest = std::ranges::max_element(jumps); !jumps.empty() && *largest > 0)
        refuse_jump(trial.roughness.breaks[size_t(largest - jumps.begin())]);
    return trial;
}

TrialFunction trial_from_table(const Gas& gas, In r, In u, const Function& spline) {
    if (r[0] > 0.5) refuse("the table of u starts at r = %.6g, but must reach r <= 0.5/k_F", r[0]);
    check_continuous(r, u);
    const Field outer =
        tabulate(outer_half.size(), [=](size_t n) { return outer_half[n] * r.back(); });
    const Continuation next = continuation_of(r, u, {outer, spline(outer)});
    const auto whole = [spline, next, end = r.back(), last = u.back()](In at) {
        Field values = spline(tabulate(at.size(), [=](size_t i) { return std::min(at[i], end); }));
        for (size_t i = 0; i < at.size(); ++i) {
            if (at[i] <= end) continue;
            values[i] = next.decay > 0
                            ? last * std::exp(-next.decay * (at[i] - end))
                            : next.tail.coulomb / at[i] + next.tail.inverse_square / square(at[i]);
        }
        return values;
    };
    return {.u = whole,
            .tail = next.tail,
            .from_user = true,
            .roughness = {{r.back()}, {0.0}}, // where the table meets its tail, there may be a kink
            .noise = kinetic_cost_of_noise(gas, r, u)};
}

TrialFunction trial_from_samples(const Grid& grid, In u) {
    check_continuous(grid.r, u);
    RadialSamples outer;
    for (const double share : outer_half) {
        const auto i = size_t(share * double(grid.points - 1));
        outer.r.push_back(grid.r[i]), outer.f.push_back(u[i]);
    }
    return {.u = {},
            .tail = continuation_of(grid.r, u, outer).tail,
            .from_user = true,
            .samples = copied(u),
            .sample_step = grid.dr};
}

} // namespace jellium
