// The guiding wave function, as a product of factors. See "The guide" in
// docs/monte-carlo-theory.md.
#pragma once

#include <map>

#include "periodic/cell.hpp"

namespace jellium {

// One guide, as plain data. Each factor keeps its numbers in arrays that it names, and is absent if
// they are. The potential is tabulated with the Jastrow factor, since one pass serves both.
struct Guide {
    bool has(const std::string& name) const { return arrays.contains(name); }
    In operator[](const std::string& name) const { return arrays.at(name); }
    // A new one starts as zeros.
    Out array(const std::string& name, size_t size);
    void add(double multiple, const Guide& other);

    std::map<std::string, Field> arrays;
    Orbitals orbitals = {}; // of its determinants, if it has any
    Field sites = {};       // of its crystal, if it is one, laid out as positions are
};

// A number that the tuning varies. The guide's arrays are linear in it.
struct GuideParameter {
    std::string name;
    Guide shape;      // what one unit of it adds to the arrays
    double scale = 1; // of a sensible value
    double start = 0;
    // Whether ln Psi is linear in it too. Then `shape` is itself a guide, and gives the derivative.
    bool additive = true;
    // Whether it acts only through others, and so must wait until they have taken a step.
    bool waits = false;
};

// A factor of the guide, before it is tuned.
struct Factor {
    Guide fixed = {};
    std::vector<GuideParameter> parameters = {};
    bool needs_orbitals = false;
    // Whether its parameters may take these values.
    std::function<bool(In)> admits = [](In) { return true; };
};

// The guides that tuning chooses from. Immutable. The cell must outlive it.
class GuideFamily {
  public:
    GuideFamily(const Cell& cell, const std::vector<Factor>& factors);

    // The twist is in units of the reciprocal vectors.
    Guide with(In values, Vector twist) const;
    bool admits(In values) const;
    In sites() const { return fixed_.sites; }

    const Cell& cell;
    std::vector<GuideParameter> parameters;
    bool needs_orbitals = false;

  private:
    Guide fixed_;
    std::vector<std::pair<size_t, std::function<bool(In)>>> limits_; // by first parameter
};

} // namespace jellium
