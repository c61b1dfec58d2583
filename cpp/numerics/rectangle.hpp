// Dense matrices of any shape, for Newton's method and for transforms that are fixed matrices.
#pragma once

#include "numerics/matrix.hpp"

namespace jellium {

// Its width is a multiple of Matrix::block, and its elements start at zero.
class Rectangle {
  public:
    Rectangle() = default;
    Rectangle(size_t rows, size_t columns)
        : rows_(rows), width_(padded(columns)), elements_(rows * width_, 0.0) {}
    static size_t padded(size_t n) { return round_up(n, Matrix::block); }

    size_t rows() const { return rows_; }
    size_t width() const { return width_; }
    Out operator[](size_t i) { return row(elements_, i, width_); }
    In operator[](size_t i) const { return row(elements_, i, width_); }

    // A x, for an x as long as the width.
    Field times(In x) const;
    // out += A^T y, for the first rows, as many as y has.
    void add_transposed(In y, Out out) const;

  private:
    size_t rows_ = 0, width_ = 0;
    Field elements_;
};

// Adds a^T diag(weights) b to the block of `sum` that starts at (top, left), for as many rows of a
// and b as there are weights. Tiles that lie wholly below the diagonal of `sum` are left out.
void add_weighted_product(const Rectangle& a, In weights, const Rectangle& b, Matrix& sum,
                          size_t top, size_t left);

// Cholesky's factor of a symmetric matrix, A = U^T U, in place of its upper triangle and in a form
// that only `solve_factorised` reads. It returns false if the matrix is not positive.
bool factorise(Matrix& matrix);
// Replaces x by A^-1 x.
void solve_factorised(const Matrix& factor, Out x);

} // namespace jellium
