#pragma once

#include <memory>
#include <optional>

#include <riccati/solvers/detail/lyapunov/operator.hpp>
#include <riccati/solvers/detail/residual.hpp>

namespace riccati::detail {

/// A solution that was shown to stabilise, in the problem's units.
struct Refined {
  arma::mat X{};
  Evaluation at{};
  double error_bound = 0;      ///< In the caller's units, for the data as stored.
  bool near_boundary = false;  ///< Possible only with NearBoundary::go_on.
};

struct Refinement {
  /// Nothing if the closed loop is not stable, or no useful accuracy was reached.
  std::optional<Refined> result{};
  /// Whether it stopped at a pole that rounding could put on the boundary, or take off it.
  bool near_boundary = false;
};

/// What to do when the solution turns out to be within rounding of the boundary. There it would be
/// the exact solution for the stored data, yet far from the one for the data that were meant.
enum class NearBoundary { stop, go_on };

/// Newton's method from X, until the relative error is below `target` or stops falling.
Refinement refine(const Problem& problem, arma::mat X, double target, NearBoundary policy);

}  // namespace riccati::detail
