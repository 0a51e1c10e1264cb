#pragma once

#include <optional>

#include <riccati/solvers/detail/problem.hpp>

namespace riccati::detail {

/// Structure-preserving doubling (Chu, Fan and Lin, 2005), after a Cayley transform in continuous
/// time. The result is a starting value: it may be inaccurate, or a solution that does not
/// stabilise. Nothing if the iteration breaks down or has not converged after `max_steps`.
std::optional<arma::mat> solve_by_doubling(const StandardForm& form, Time time, int max_steps);

}  // namespace riccati::detail
