#pragma once

#include <riccati/detail/tolerances/common.hpp>

// Balancing, and the dense Lyapunov and Riccati solvers.
namespace riccati::tolerance {

/// A state is rescaled only if that leaves at most this share of its part of the norm.
inline constexpr double balance_gain = 0.9;
inline constexpr int max_balance_sweeps = 200;
/// The most doublings of one scale factor at a time; its square is still a normal number.
inline constexpr int max_balance_exponent = 500;

inline constexpr int equilibration_sweeps = 24;

/// An equilibrated matrix with a reciprocal condition number below this is singular.
constexpr double singular(std::size_t n) { return static_cast<double>(n) * eps; }

/// Below this reciprocal condition number E is never inverted. Above it, a starting value formed
/// with E⁻¹ keeps a quarter of its digits even where the condition number is squared.
inline constexpr double invertible_descriptor = 0x1p-20;

/// Doubling resolves poles 2⁻ᵏ from the boundary in about k + 5 steps. Rounding puts a double
/// eigenvalue √ε = 2⁻²⁶ from it, so the automatic method gives up there; a named one goes on.
inline constexpr int max_automatic_doublings = 32;
inline constexpr int max_doublings = 60;

inline constexpr int max_newton_steps = 50;
/// A correction that shrinks by less than this calls for a new factorisation of the closed loop.
inline constexpr double slow_contraction = 0x1p-5;
/// Refinement ends after this many fresh Newton steps in a row without a smaller correction.
inline constexpr int max_stalled_steps = 4;
/// The error bound over the last correction. It holds while corrections at least halve.
inline constexpr double correction_safety = 2;
/// A further factor where they stopped shrinking, and are only samples of the noise.
inline constexpr double stalled_safety = 16;
/// The smallest tolerance that can be met: the rounding of X, and of its last correction.
inline constexpr double attainable = 3 * eps;
/// A solution whose error bound is above this is not returned, not even with a warning.
inline constexpr double useless_error = 0x1p-13;

/// A starting value whose poles are unstable by less than this, ε^(1/4), hints at the boundary.
inline constexpr double marginal_instability = 0x1p-13;

/// How often the Schur method may rescale the states by a first estimate of X.
inline constexpr int max_rescalings = 3;

/// The relative uncertainty of an entry of the data: its own rounding, and that of the few
/// products that made it. A problem this close to the stability boundary is on it.
inline constexpr double data_noise = 16 * eps;

/// The Hamiltonian matrix is formed only from an E at least this well conditioned, since the
/// decisions on the boundary cannot bear more rounding. Otherwise a Cayley transform avoids E⁻¹.
inline constexpr double harmless_descriptor = 0x1p-4;
/// A balanced X above this may be infinite but for rounding; above the second, it is.
inline constexpr double suspiciously_large = 0x1p13;
inline constexpr double infinite_solution = 0x1p42;
/// Newton steps on the stable part of a weakly stabilising solution.
inline constexpr int max_weak_newton_steps = 3;
/// The relative residual up to which a weakly stabilising solution passes verification.
inline constexpr double weak_residual = 0x1p-20;
/// A weakly stabilising solution whose estimated error is above this carries a second warning.
inline constexpr double weak_accuracy = 0x1p-30;

/// The least singular value of [A - λE, B], over its norm, at which a mode counts as
/// uncontrollable.
constexpr double uncontrollable(std::size_t n) { return 64 * rounding(n); }
/// How far rounding can scatter a multiple eigenvalue: ε^(1/8), for a Jordan block of size 8.
inline constexpr double defective_scatter = 0x1p-6;
inline constexpr int max_mode_refinements = 12;
/// Each candidate costs singular value decompositions, so a large plant gets only the likeliest.
constexpr std::size_t max_mode_candidates(std::size_t n) { return 2 + 1024 / n; }
/// States with less than this share of a mode are left out of messages.
inline constexpr double negligible_share = 0.1;

}  // namespace riccati::tolerance
