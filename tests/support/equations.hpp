#pragma once

#include <support/random.hpp>

#include <riccati/solvers/equation.hpp>

namespace riccati::test {

/// A stabilisable and detectable equation of order n, with a few unstable modes for each input.
Equation random_equation(Random& random, arma::uword n, bool discrete);

/// The same equation for the states x / units.
Equation in_units(Equation equation, const arma::vec& units);

Solution solve(const Equation& equation, bool discrete, const Options& options = {});

/// Checks, in plain arithmetic of its own, that X is symmetric and satisfies the equation, that K
/// is its gain, and that the closed loop is stable.
void check_stabilizing(const Equation& equation, bool discrete, const Solution& solution);

}  // namespace riccati::test
