// Kinetic energy functionals for the Euler-Lagrange solver, each with its partial derivatives.
// See "Optimal Jastrow factors" in docs/theory.md.
#pragma once

#include <memory>

#include "jastrow/fluid.hpp"

namespace jellium {

// dE = (rho/2) [ int_k A dphi + int W_r dg ] + (1/2) int_k W_k dS.
struct Partials {
    explicit Partials(size_t points) : A(points), W_k(points), W_r(points) {}
    Field A, W_k, W_r;
};

class Functional {
  public:
    virtual ~Functional() = default;
    // The kinetic correlation energy of a fluid whose HNC has converged. `tolerance` is for any
    // equation that the functional has to solve, whose unknown is the fluid's `auxiliary`.
    virtual double evaluate(JastrowFluid& fluid, double tolerance, Partials& out) = 0;
};

// `jackson_feenberg` is exact for bosons. For fermions it is Kallio and Piilo's functional.
enum class FunctionalKind { ca, sc, jackson_feenberg };

std::unique_ptr<Functional> make_functional(FunctionalKind kind, const GasTables& tables);

// T_sc - T_ca with the kernel that Campbell and Zabolitzky print in their Eq. (16).
double published_shift(JastrowFluid& fluid, double tolerance);

} // namespace jellium
