#pragma once

#include <riccati/solvers/detail/accuracy.hpp>
#include <riccati/solvers/detail/refine.hpp>

namespace riccati::detail {

/// The solution in the caller's units, with whatever the options ask for.
Solution report(const Problem& problem, Refined refined, Method method, const Options& options);

/// Slowest first, and within a pair the one with Im > 0 first.
arma::cx_vec sorted_poles(arma::cx_vec poles, Time time);

/// X, K and the residual in the caller's units. Throws Error(singular_weight) if K is undetermined,
/// and no_finite_solution if a result overflows.
Solution unscaled(const Problem& problem, arma::mat X, Evaluation at);

}  // namespace riccati::detail
