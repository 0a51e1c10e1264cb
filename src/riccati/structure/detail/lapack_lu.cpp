#include <riccati/structure/detail/lapack_lu.hpp>

#include <riccati/structure/detail/lapack_status.hpp>
#include <riccati/structure/detail/lapacke.hpp>

namespace riccati::lapack {
namespace {

void solve_with_factors(char operation, const arma::mat& factors, const std::vector<int>& pivots,
                        arma::mat& B) {
  if (B.is_empty()) {
    return;
  }
  const int n = dim(factors.n_rows);
  require_success(LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, operation, n, dim(B.n_cols),
                                      factors.memptr(), n, pivots.data(), B.memptr(), n),
                  "dgetrs");
}

}  // namespace

Lu::Lu(arma::mat M) : factors_(std::move(M)), pivots_(factors_.n_rows) {
  const int n = dim(factors_.n_rows);
  if (n == 0) {
    return;
  }
  for (arma::uword j = 0; j < factors_.n_cols; ++j) {
    norm_ = std::max(norm_, arma::accu(arma::abs(factors_.unsafe_col(j))));
  }
  const int status =
      LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, factors_.memptr(), n, pivots_.data());
  require_success(std::min(status, 0), "dgetrf");
  singular_ = status > 0 || !std::isfinite(norm_) || !factors_.diag().is_finite();
}

double Lu::rcond() const {
  if (singular_ || !factors_.is_finite()) {
    return 0;
  }
  const int n = dim(factors_.n_rows);
  double estimate = 0;
  require_success(LAPACKE_dgecon(LAPACK_COL_MAJOR, '1', n, factors_.memptr(), n, norm_, &estimate),
                  "dgecon");
  return estimate;
}

double Lu::log_abs_determinant() const {
  double sum = 0;
  for (arma::uword i = 0; i < factors_.n_rows; ++i) {
    sum += std::log(std::abs(factors_.at(i, i)));
  }
  return sum;
}

arma::mat Lu::solve(arma::mat B) const {
  solve_with_factors('N', factors_, pivots_, B);
  return B;
}

arma::mat Lu::solve_transposed(arma::mat B) const {
  solve_with_factors('T', factors_, pivots_, B);
  return B;
}

bool cholesky_lower(arma::mat& M) {
  const int n = dim(M.n_rows);
  const int status = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, M.memptr(), std::max(n, 1));
  require_success(std::min(status, 0), "dpotrf");
  return status == 0 && M.diag().is_finite();
}

}  // namespace riccati::lapack
