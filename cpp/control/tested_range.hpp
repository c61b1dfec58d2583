// The gases for which a method has been tested, and what a user is told about any other.
#pragma once

#include "gas/gas.hpp"
#include "support/failure.hpp"

namespace jellium {

struct TestedRange {
    // A method refuses an rs that is this many times outside its range.
    static constexpr double margin = 10;

    // Of rs.
    Range in_dimension(int dimension) const;
    void refuse_if_far(double radius, int dimension) const;
    std::vector<Warning> warnings(const Gas& gas, bool is_fluid) const;

    std::string method;
    Range rs, rs_in_plane;
    double highest_zeta = 1; // it is not tested between this and full polarisation
};

} // namespace jellium
