// A function of r or k as plain data, which is how every g, S and u is evaluated and saved. See
// "Saved states" in docs/files.md.
#pragma once

#include <array>
#include <cmath>
#include <string>

#include "numerics/spline.hpp"
#include "support/lazy.hpp"

namespace jellium {

// Sum terms[n] / x^(n step). A step of 1/2 serves a function such as r^(-1/2).
struct Tail {
    double operator()(double x) const;
    // The term in 1/x^power, which is zero if there is none.
    double term(double power) const;
    // To that term. The power must be a multiple of the step.
    void add(double power, double coefficient);

    Field terms;
    double step = 1;
};

// One of zeros, whose step suits the whole powers and this one.
inline Tail tail_with_powers(double power) { return {{}, power == std::floor(power) ? 1 : 0.5}; }

// The a + b/x + c/x^2 that has these values at x, 2x and 4x.
Tail tail_through(double x, const std::array<double, 3>& values);

struct RadialSamples {
    Field r, f;
};

// How a curve follows from a spline through its samples.
struct CurveForm {
    Tail tail;                // past the last sample
    double power = 0;         // the spline is multiplied by x^power
    bool logarithmic = false; // and, before that, exponentiated
    Field breaks = {};        // where the spline starts afresh
};

// Immutable. The spline is constant below the first sample.
class CurveTable {
  public:
    CurveTable(Field x, Field y, CurveForm form);
    // Through the values f of the function itself, which start just past zero and are extrapolated
    // to it. A break is dropped if it would leave a piece with fewer than three samples.
    static CurveTable from_origin(In x, In f, CurveForm form);

    Field operator()(In at) const;

    Field x, y;
    CurveForm form;

  private:
    Spline spline_;
};

// Most solves are wanted only for their energy, so a table is made on first use.
using LazyTable = Lazy<CurveTable>;

struct Curve {
    std::string variable; // "r" or "k"
    LazyTable table;
};

using Curves = std::vector<std::pair<std::string, Curve>>;

// x^power, quickly for the usual powers.
double raised(double x, double power);

} // namespace jellium
