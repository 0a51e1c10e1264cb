// The stable subspace of a CARE, the range of [I; X], is Lagrangian. So it is the Krylov space of a
// skew-Hamiltonian matrix, and the isotropic Arnoldi process recovers X from one vector.

#include <cstdio>

#include <riccati/solvers/care.hpp>
#include <riccati/structure/krylov/isotropic_arnoldi.hpp>
#include <riccati/structure/krylov/realization.hpp>

int main() {
  // A chain of three integrators.
  const arma::mat A = {{0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
  const arma::mat identity = arma::eye(3, 3);
  const arma::mat X =
      riccati::care({.A = A, .B = identity.col(2), .Q = identity, .R = arma::eye(1, 1)}).X;
  const arma::mat basis = arma::join_cols(identity, X);

  const riccati::RealizingFamily family = riccati::realizing_family(basis);
  std::printf("the realising matrices form a family of dimension %llu; the least 2-norm is %.4f\n",
              family.dimension(), arma::norm(family.least_norm, 2));

  // Any member of the family will do.
  const arma::mat W = family.least_norm + 2 * family.direction(0);
  const arma::mat Q = riccati::isotropic_arnoldi(W, basis.col(0), 3).Q;
  const arma::mat recovered = Q.tail_rows(3) * arma::inv(arma::mat(Q.head_rows(3)));
  const double error = arma::norm(recovered - X, "fro") / arma::norm(X, "fro");
  std::printf("relative error of the recovered X: %.1e\n", error);
  return family.dimension() == 6 && error < 1e-12 ? 0 : 1;
}
