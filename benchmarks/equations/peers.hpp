#pragma once

#include <string>

#include <riccati/solvers/equation.hpp>

namespace benchmark {

/// X by SLICOT's "SB02MD", "SB02PD" (continuous time only) or "SB02OD", which is fastest given G;
/// or by "SB02OD(B,R)", its extended pencil. Empty if it fails. The call includes what a caller
/// must do to have G before it and K after it, as ours does.
arma::mat solve_by_slicot(const std::string& routine, const riccati::Equation& equation,
                          bool discrete);

struct ScipyResult {
  double seconds = 0;
  arma::mat X{};  ///< Empty if SciPy fails.
};

/// Runs `command`, which should start scipy_peer.py, on the equation.
ScipyResult solve_by_scipy(const std::string& command, const riccati::Equation& equation,
                           bool discrete);

}  // namespace benchmark
