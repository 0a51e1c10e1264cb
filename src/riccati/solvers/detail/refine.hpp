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
  double error_bound = 0;  ///< In the caller's units.
  /// Whether a change of the data within their rounding could put a pole on the boundary.
  bool near_boundary = false;
  /// The closed loop's Lyapunov operator, where one was needed.
  std::unique_ptr<LyapunovOperator> closed_loop{};
};

/// Newton's method from X, until the relative error is below `target` or stops falling. Nothing if
/// the closed loop is not stable, or no useful accuracy is reached.
std::optional<Refined> refine(const Problem& problem, arma::mat X, double target);

}  // namespace riccati::detail
