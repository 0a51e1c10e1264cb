#pragma once

#include <armadillo>
#include <complex>

#include <riccati/models/state_space.hpp>
#include <support/random.hpp>

namespace riccati::test {

/// A dense system with poles of size about 1, often unstable.
StateSpace random_system(Random& random, arma::uword states, arma::uword outputs,
                         arma::uword inputs, double dt = 0);

/// The same with its poles moved well inside the stable region.
StateSpace random_stable_system(Random& random, arma::uword states, arma::uword outputs,
                                arma::uword inputs, double dt = 0);

/// Oscillators between 0.1 and 10 rad/s with this damping ratio, in modal coordinates.
StateSpace random_structure(Random& random, arma::uword modes, arma::uword outputs,
                            arma::uword inputs, double damping);

/// The same system with state i multiplied by units[i].
StateSpace in_units(StateSpace system, const arma::vec& units);

/// The same system with its state equation multiplied by E.
StateSpace with_descriptor(StateSpace system, const arma::mat& E);

/// C (sE - A)⁻¹ B + D by a dense solve, independently of the library.
arma::cx_mat response_at(const StateSpace& system, std::complex<double> s);

/// The largest singular value of that at ω rad/s.
double gain_at(const StateSpace& system, double omega);

double relative_gap(const arma::cx_mat& got, const arma::cx_mat& want);

/// The largest distance from a value in either list to the nearest one in the other; infinite if
/// their lengths differ.
double spectrum_gap(const arma::cx_vec& got, const arma::cx_vec& want);

bool is_stable(const StateSpace& system);

}  // namespace riccati::test
