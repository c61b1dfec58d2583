// The geometry of a periodic cell, in either dimension. See "Cells" in docs/export.md.
#pragma once

#include <array>

#include "gas/space.hpp"

namespace jellium {

// In a plane the third component is zero.
using Vector = std::array<double, 3>;
using Basis = std::array<Vector, 3>;

inline double dot(Vector a, Vector b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline double length(Vector a) { return std::sqrt(dot(a, a)); }
inline Vector operator*(double s, Vector a) { return {s * a[0], s * a[1], s * a[2]}; }
inline Vector operator+(Vector a, Vector b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Vector operator-(Vector a, Vector b) { return a + -1.0 * b; }

double determinant(const Basis& basis);
Basis reciprocal(const Basis& basis);
// The same lattice, by vectors of which none gets shorter by adding another.
Basis shortened(Basis basis);

// The G on which a term in k lives: one of each pair +-G, the shortest first.
struct Waves {
    // Each is its three integers in the reciprocal basis, and the number of its shell from 1 up.
    std::vector<std::array<int, 4>> members;
    double cutoff; // halfway to the next shell
};

// Immutable.
class Lattice {
  public:
    // The shape of a cell that has a name. One that does not fit the dimension is refused.
    static std::vector<Vector> shape_named(const std::string& name, int dimension);
    // Two or three vectors, which fix only the shape. A cell that is nearly flat is refused.
    Lattice(const std::vector<Vector>& shape, double volume);
    // Refuses a cell whose radius is too short for a Jastrow function.
    void require_room_for_pairs() const;

    std::vector<Vector> shape() const {
        return {vectors.begin(), vectors.begin() + space.dimension};
    }
    // The sum of the reciprocal vectors, each times its coordinate.
    Vector wave_at(Vector coordinates) const;
    // One of each pair +-G, or of each pair +-R of the lattice itself, the shortest first.
    std::vector<Vector> waves_within(double highest) const;
    std::vector<Vector> points_within(double longest) const;
    // The same lattice, with reciprocal vectors as short as they can be.
    Lattice reduced() const;

    // A rule for int_k f - (1/volume) Sum_{G != 0} f, with f faded out by erfc((k - middle) /
    // width) / 2. The fade adds an error of exp(-(width radius)^2). f may have kinks at the
    // `kinks`.
    Rule integral_less_sum(double middle, double width, In kinks = {}) const;

    // These two are for QMC codes, in bohr. A term in k is refused if rounding could change which G
    // share a shell.
    Waves term_in_k() const;
    // For a sum over all G up to `highest`. Its first nodes are the shells, which include those of
    // the term in k. Far out, an integral over k stands in for them.
    Rule sum_over_waves(double highest) const;

    Space space;
    double volume;
    Basis vectors; // in a plane the third is the unit normal
    double radius; // of the largest sphere that does not meet its images

  private:
    // The lengths of the G up to `highest`, and how many there are of each.
    Rule shells(double highest) const;
};

} // namespace jellium
