#pragma once

#include <riccati/solvers/robust/hinf.hpp>

namespace benchmark {

/// The level that SB10AD's bisection ends at, or NaN if it fails. It starts from `start`, and stops
/// at the absolute tolerance.
double sb10ad(riccati::StateSpace plant, const riccati::HinfProblem& channels, double start,
              double tolerance);

/// AB13DD's peak gain to a relative 1e-9, or NaN if it fails.
double ab13dd(riccati::StateSpace system);

}  // namespace benchmark
