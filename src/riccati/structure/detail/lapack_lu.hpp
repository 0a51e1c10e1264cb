#pragma once

#include <armadillo>
#include <vector>

namespace riccati::lapack {

/// The LU factorisation of a square matrix, with partial pivoting.
class Lu {
 public:
  Lu() = default;
  explicit Lu(arma::mat M);

  /// A pivot is zero or not finite. The solves are then meaningless.
  [[nodiscard]] bool singular() const { return singular_; }

  /// Estimate of the reciprocal condition number in the 1-norm; 0 if singular.
  [[nodiscard]] double rcond() const;

  [[nodiscard]] double log_abs_determinant() const;

  /// M⁻¹ B and M⁻ᵀ B.
  [[nodiscard]] arma::mat solve(arma::mat B) const;
  [[nodiscard]] arma::mat solve_transposed(arma::mat B) const;

 private:
  arma::mat factors_;
  std::vector<int> pivots_;
  double norm_ = 0;
  bool singular_ = true;
};

/// Overwrites the lower triangle of M with L, where M = L L'. False if M is not positive definite.
[[nodiscard]] bool cholesky_lower(arma::mat& M);

}  // namespace riccati::lapack
