#pragma once

#include <armadillo>

#include <riccati/structure/krylov/function_times_vector.hpp>

// The unstructured methods that the paper compares with.
namespace benchmark {

/// f(H)u ≈ Q f(Q'HQ) Q'u, for an orthonormal Q of the given dimension. Arnoldi's method takes
/// u, Hu, H²u, ..., and the extended Krylov method u, H⁻¹u, Hu, H⁻²u, ....
inline arma::vec orthogonal_approximation(const riccati::MatrixFunction& f,
                                          const riccati::HamiltonianOperator& H, const arma::vec& u,
                                          arma::uword dimension, bool extended) {
  arma::mat Q(H.order, dimension, arma::fill::zeros);
  arma::mat HQ = Q;
  for (arma::uword j = 0; j < dimension; ++j) {
    arma::vec w = u;
    if (extended && j % 2 == 1) {
      w = H.solve(Q.col(j == 1 ? 0 : j - 2));
    } else if (j > 0) {
      w = HQ.col(extended ? j - 2 : j - 1);
    }
    for (int pass = 0; pass < 2; ++pass) {
      w -= Q * arma::vec(Q.t() * w);
    }
    Q.col(j) = arma::normalise(w);
    HQ.col(j) = H.product(Q.col(j));
  }
  return arma::norm(u) * (Q * f(Q.t() * HQ).col(0));
}

}  // namespace benchmark
