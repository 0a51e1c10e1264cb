#pragma once

#include <armadillo>

#include <riccati/models/state_space.hpp>
#include <riccati/solvers/robust/detail/frequency/peak.hpp>

namespace riccati::detail {

/// The peak gain, with its frequency in rad/s, of a system in standard form that has these poles,
/// none on the boundary. If the peak is below `enough`, that is proved and a lower gain may be
/// returned.
///
/// Local maximisation proposes a peak, and the imaginary eigenvalues of a Hamiltonian matrix show
/// where the gain is higher still (Boyd and Balakrishnan; Bruinsma and Steinbuch, 1990).
Peak peak_gain(const StateSpace& system, const arma::cx_vec& poles, double enough = 0);

}  // namespace riccati::detail
