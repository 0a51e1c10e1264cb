#pragma once

#include <riccati/solvers/detail/modes.hpp>
#include <riccati/solvers/equation.hpp>

// Why an equation has no answer, in a control engineer's terms.
namespace riccati::detail {

/// Throws Error(not_stabilizable), or not_detectable for an estimator, if a mode is at fault.
void require_stabilizable(const Equation& equation, Time time, Role role);

Error singular_discrete_weight();

/// "the imaginary axis" or "the unit circle".
std::string boundary_name(Time time);

}  // namespace riccati::detail
