#include "diagrams/static_exchange.hpp"

#include "interpolation/chebyshev.hpp"
#include "rings_and_exchange/lindhard.hpp"
#include "support/arctangent.hpp"
#include "support/cache.hpp"
#include "support/logarithm.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// The rows span these k. f_x is flat below the first, and follows its tail above the last.
constexpr double first_row = 0.04, last_row = 60;
// W is a cubic in ln p between the columns, and constant below the first.
constexpr double first_column = 1e-7, column_step = 0.06;
// Of successive panels that close in on a small length.
constexpr double grading = 7;

// f_x has a square root or logarithms at 2 k_F, so each side is interpolated in this variable. It
// is 0 at 2 k_F, and 1 at zero and at infinity.
double depth_of(double k) { return std::cbrt(1 - (k < 2 ? k / 2 : 2 / k)); }

// At the height z along k, the states that a wave k can excite lie between these radii.
struct Annulus {
    Annulus(double k, double z)
        : inner(std::sqrt(std::max(0.0, 1 - square(z + k / 2)))),
          outer(std::sqrt(std::max(0.0, 1 - square(z - k / 2)))) {}

    double inner, outer;
};

// A slice of a Fermi sea is a disc, or in a plane a segment. Each gives what two of them share, if
// their radii are a and b and their centres s apart, times the measure of that separation.
struct DiscSlices {
    [[gnu::always_inline]] static double shared(double a, double b, double s) {
        const double foot = (s * s + a * a - b * b) / (2 * s), room = a * a - foot * foot;
        const double height = std::sqrt(room > 0 ? room : 0);
        return 2 * pi * s *
               (a * a * arctangent(height, foot) + b * b * arctangent(height, s - foot) -
                s * height);
    }
};
struct SegmentSlices {
    [[gnu::always_inline]] static double shared(double a, double b, double s) {
        return 2 * std::max(std::min(a + b - s, 2 * std::min(a, b)), 0.0);
    }
};

template <class Slices> Field shared_by(Annulus one, Annulus other, const Rule& separations) {
    Field total(separations.size(), 0.0);
    for (const auto& [a, a_sign] : {std::pair{one.outer, 1.0}, {one.inner, -1.0}})
        for (const auto& [b, b_sign] : {std::pair{other.outer, 1.0}, {other.inner, -1.0}})
            if (a > 0 && b > 0)
                each(total.size(), [&, a = a, b = b, sign = a_sign * b_sign](size_t i) {
                    total[i] +=
                        sign * separations.weights[i] * Slices::shared(a, b, separations.nodes[i]);
                });
    return total;
}

// The overlap has a kink wherever two rims touch, and W may vary on the scale of the `height`.
Rule separations_of(Annulus one, Annulus other, double height, const Rule& piece) {
    const double farthest = one.outer + other.outer;
    Field stops;
    for (const double a : {one.inner, one.outer})
        for (const double b : {other.inner, other.outer})
            stops.insert(stops.end(), {std::abs(a - b), a + b});
    for (double s = height; s < farthest; s *= grading) stops.push_back(s);
    Field edges = cut(0, farthest, std::move(stops));
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return composite(piece, edges);
}

// Adds Sum_i factor weight_i W(sqrt(rise^2 + s_i^2)) to a row, as weights of W at the columns.
void add_to_columns(In s, In weight, double rise, double factor, Out row) {
    const Field place = tabulate(s.size(), [=](size_t i) {
        const double ratio = (rise * rise + s[i] * s[i]) / square(first_column);
        return std::max(log_one_plus(std::max(ratio - 1, 0.0)) / (2 * column_step), 1.0);
    });
    for (size_t i = 0; i < s.size(); ++i) {
        const auto column = size_t(int(place[i]));
        const double t = place[i] - int(place[i]), w = factor * weight[i] / 6;
        row[column - 1] -= w * t * (t - 1) * (t - 2);
        row[column] += 3 * w * (t + 1) * (t - 1) * (t - 2);
        row[column + 1] -= 3 * w * (t + 1) * t * (t - 2);
        row[column + 2] += w * (t + 1) * t * (t - 1);
    }
}

// The annuli lose their holes at z = 1 - k/2, or above 2 k_F start at k/2 - 1. The integrand varies
// on the scale of z itself, and as a square root at the ends of the panels.
Field height_edges(double k) {
    const double corner = std::max(std::abs(1 - k / 2), 1e-6), top = 1 + k / 2;
    const Field edges = geometric_edges(corner, top, grading);
    if (k > 2) return cut(k / 2 - 1, top, end_to_end({edges, Field{k / 2}}));
    return cut(0, top, end_to_end({edges, Field{corner / 2}}));
}

// With O the overlap of the annuli at the heights z > z' > 0 and the separation s, and
// D = int d^dp F / Delta,
//
//     nu f_x = int dz dz' d^(d-1)s O [(z - z')^2 W(z - z', s) - (z + z')^2 W(z + z', s)]
//              / 2 (k D z z')^2.
//
// Each of the two terms diverges at z' = 0, so they share their nodes.
void add_exchange_row(Space space, double k, size_t order, Out row) {
    const double volume = space.unit_ball();
    const double D = volume * static_response(IdealGas(1, 0, space.dimension), k);
    const Rule piece = crowded_to_ends(gauss_rule(order));
    const Rule height_piece = crowded_to_ends(gauss_rule(order + 2));
    const Field edges = height_edges(k);
    const Rule upper = composite(height_piece, edges);
    for (size_t i = 0; i < upper.size(); ++i) {
        const double z = upper.nodes[i];
        const Rule lower = composite(height_piece, cut(edges[0], z, edges));
        for (size_t j = 0; j < lower.size(); ++j) {
            const double below = lower.nodes[j];
            const Annulus one(k, z), other(k, below);
            const Rule s = separations_of(one, other, z, piece);
            const Field O = space.plane() ? shared_by<SegmentSlices>(one, other, s)
                                          : shared_by<DiscSlices>(one, other, s);
            const double factor =
                upper.weights[i] * lower.weights[j] / (2 * square(k * D * z * below));
            add_to_columns(s.nodes, O, z - below, factor * square(z - below), row);
            add_to_columns(s.nodes, O, z + below, -factor * square(z + below), row);
        }
    }
}

} // namespace

StaticExchange::StaticExchange(Space space, size_t order) {
    const size_t count = 3 * order;
    for (const double t :
         Chebyshev::nodes(0, depth_of(first_row), count, Chebyshev::Nodes::with_ends))
        below_.push_back(2 * (1 - t * t * t));
    for (const double t :
         Chebyshev::nodes(0, depth_of(last_row), count, Chebyshev::Nodes::with_ends))
        above_.push_back(2 / (1 - t * t * t));

    const size_t columns =
        Matrix::padded(size_t(std::log((last_row + 2) / first_column) / column_step) + 4);
    p_ = tabulate(columns, [](size_t j) { return first_column * std::exp(int(j) * column_step); });
    weights_ = Matrix(2 * count, columns);
    const Field k = end_to_end({below_, above_});
    for (size_t i = 0; i < k.size(); ++i) add_exchange_row(space, k[i], order, weights_.row(i));
}

// At large k, nu f_x is -W(k) + c / k^2. So above 2 k_F, that c is what is interpolated.
Field StaticExchange::operator()(In k, const Function& W) const {
    const size_t count = below_.size();
    const Field rows = weights_.times(W(p_)), W_above = W(above_);
    const auto interpolant = [](In at, In values) {
        const Field depth = tabulate(at.size(), [=](size_t i) { return depth_of(at[i]); });
        return Chebyshev(0, depth.back(), depth, values);
    };
    const Chebyshev below = interpolant(below_, In(rows).first(count));
    const Chebyshev above =
        interpolant(above_, tabulate(count, [&](size_t i) {
                        return square(above_[i]) * (rows[count + i] + W_above[i]);
                    }));
    Field f = W(k);
    for (size_t j = 0; j < k.size(); ++j) {
        const double depth = depth_of(std::min(k[j], last_row));
        f[j] = k[j] < 2 ? below(depth).value : above(depth).value / square(k[j]) - f[j];
    }
    return f;
}

std::shared_ptr<const StaticExchange> shared_static_exchange(Space space, size_t order) {
    return cached(std::pair{space.dimension, order}, [=] { return StaticExchange(space, order); });
}

} // namespace jellium
