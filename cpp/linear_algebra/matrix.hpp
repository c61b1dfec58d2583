// Dense matrices, in rows that are whole packs.
#pragma once

#include "support/field.hpp"

namespace jellium {

class Matrix {
  public:
    static constexpr size_t block = 8; // the width is a multiple of this
    static size_t padded(size_t n) { return round_up(n, block); }

    // Of zeros.
    explicit Matrix(size_t rows = 0, size_t columns = 0)
        : rows_(rows), width_(padded(columns)), elements_(rows * width_, 0.0) {}
    // A square one whose elements are yet to be set. Its size is a multiple of the block.
    static Matrix unset(size_t size) {
        Matrix square;
        square.rows_ = square.width_ = size;
        square.elements_.resize(size * size);
        return square;
    }

    size_t rows() const { return rows_; }
    size_t width() const { return width_; }
    double* operator[](size_t i) { return elements_.data() + i * width_; }
    const double* operator[](size_t i) const { return elements_.data() + i * width_; }
    Out row(size_t i) { return {(*this)[i], width_}; }
    In row(size_t i) const { return {(*this)[i], width_}; }
    In elements() const { return elements_; }

    // A x, for an x as long as the width.
    Field times(In x) const;
    // out += A^T y, for the first rows, as many as y has.
    void add_transposed(In y, Out out) const;

    // Copies one triangle of a square matrix to the other.
    enum class From { lower, upper };
    void mirror(From source);
    // Gauss and Jordan's elimination without pivots, for a square matrix that is not far from 1.
    void invert();

  private:
    size_t rows_, width_;
    Field elements_;
};

// Of square matrices.
Matrix operator*(const Matrix& a, const Matrix& b);
// a a, for a symmetric a. That takes half as long.
Matrix symmetric_square(const Matrix& a);

// Adds a^T diag(weights) b to the block of `sum` that starts at (top, left), for as many rows of a
// and b as there are weights. Tiles that lie wholly below the diagonal of `sum` are left out.
void add_weighted_product(const Matrix& a, In weights, const Matrix& b, Matrix& sum, size_t top,
                          size_t left);

// Tr a b^T.
double overlap(const Matrix& a, const Matrix& b);

} // namespace jellium
