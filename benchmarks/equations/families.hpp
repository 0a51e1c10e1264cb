#pragma once

#include <string>

#include <riccati/solvers/equation.hpp>

namespace benchmark {

/// The families, all with R = I:
/// - "random": A has independent entries of variance 1/n, so that half its modes are unstable (in
///   discrete time it is 1.1 times that); B has variance 1; Q = I + C'C with C like A. One input
///   cannot stabilise so many modes in double precision, so for m = 1 the plant is made stable.
/// - "outputs": the same with Q = C'C of rank m.
/// - "springs": a chain of n/2 unit masses and springs with 1% stiffness-proportional damping; Q =
/// I.
/// - "heat": a rod in n cells; Q = I.
/// The physical plants have their inputs evenly spread, and are sampled by Tustin's rule.
riccati::Equation make_equation(const std::string& family, bool discrete, arma::uword n,
                                arma::uword m);

/// A random plant with an integrator and an oscillator that Q does not weigh, in rotated
/// coordinates, and its weakly stabilising solution.
std::pair<riccati::Equation, arma::mat> make_boundary_equation(bool discrete, arma::uword n);

}  // namespace benchmark
