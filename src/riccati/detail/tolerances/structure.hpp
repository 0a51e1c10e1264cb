#pragma once

#include <riccati/detail/tolerances/common.hpp>

// Tolerances and caps of the structured transformations and decompositions.
namespace riccati::tolerance {

/// ‖Y'JY‖ of an orthonormalised basis that is still taken for isotropic: ε^(1/4), since computed
/// Jordan chains keep only part of their digits.
inline constexpr double nearly_isotropic = 0x1p-13;

/// Singular values of a computed matrix of order n and norm 1 that count as zero.
constexpr double negligible_singular_value(std::size_t n) { return 4 * rounding(n); }

/// A Gaussian symplectic step amplifies rounding by the square of its condition number, so beyond
/// this one the orthogonal deflation takes over.
inline constexpr double gaussian_condition = 64;

/// Reciprocal condition of N ± L down to which the Cayley transform gives a symplectic pencil's
/// eigenvalues more accurately than the S + S⁻¹ transformation does.
inline constexpr double cayley_rcond = 0x1p-16;

/// Periodic QR sweeps for one eigenvalue, and the sweeps between two exceptional shifts.
inline constexpr std::size_t max_periodic_sweeps = 600;
inline constexpr std::size_t sweeps_before_exceptional_shift = 10;

}  // namespace riccati::tolerance
