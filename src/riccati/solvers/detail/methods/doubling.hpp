#pragma once

#include <riccati/solvers/detail/problem.hpp>

namespace riccati::detail {

struct Doubling {
  /// A starting value: it may be inaccurate, or a solution that does not stabilise. Empty if the
  /// iteration broke down or reached its cap.
  arma::mat X{};
  /// Whether the iteration failed as it does with eigenvalues on the boundary.
  bool slow = false;
};

/// Structure-preserving doubling (Chu, Fan and Lin, 2005), after a Cayley transform in continuous
/// time.
Doubling solve_by_doubling(const StandardForm& form, Time time, int max_steps);

}  // namespace riccati::detail
