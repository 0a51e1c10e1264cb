#pragma once

#include <riccati/solvers/detail/lyapunov/operator.hpp>
#include <riccati/solvers/detail/residual.hpp>

// How a stabilising solution responds to changes of the data. Ω is the Lyapunov operator of its
// closed loop. Its negated inverse preserves the order of symmetric matrices, so that one solve
// bounds the response to a whole class of changes.
namespace riccati::detail {

/// A norm below which no change of the closed-loop matrix makes it unstable.
double stability_margin(const Problem& problem, const Evaluation& at,
                        const LyapunovOperator& omega);

/// Whether rounding of each entry of the data could move a pole to the boundary: directly, past
/// the margin, or by merging the stabilising solution with another one.
bool within_rounding_of_boundary(const Problem& problem, const arma::mat& X, const Evaluation& at,
                                 const LyapunovOperator& omega, double margin);

/// Kenney and Hewer's (1990) estimate of the relative condition number, in the problem's units.
double condition_number(const Problem& problem, const arma::mat& X, const Evaluation& at,
                        const LyapunovOperator& omega);

}  // namespace riccati::detail
