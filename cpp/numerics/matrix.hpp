// Small dense square matrices, in rows that are whole packs.
#pragma once

#include "support/field.hpp"

namespace jellium {

class Matrix {
  public:
    static constexpr size_t block = 8; // a size is a multiple of this

    // The elements start unset.
    explicit Matrix(size_t size = 0) : size_(size), elements_(size * size) {}

    size_t size() const { return size_; }
    double* operator[](size_t row) { return elements_.data() + row * size_; }
    const double* operator[](size_t row) const { return elements_.data() + row * size_; }
    Out elements() { return elements_; }
    In elements() const { return elements_; }

    // Copies one triangle to the other.
    enum class From { lower, upper };
    void mirror(From source);
    // Gauss and Jordan's elimination without pivots, for a matrix that is not far from 1.
    void invert();

  private:
    size_t size_;
    Field elements_;
};

// a b, and sum += a b.
Matrix operator*(const Matrix& a, const Matrix& b);
void add_product(const Matrix& a, const Matrix& b, Matrix& sum);

// Tr a b^T.
double overlap(const Matrix& a, const Matrix& b);

} // namespace jellium
