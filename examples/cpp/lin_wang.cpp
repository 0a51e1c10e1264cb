// Example 5.1 of Lin and Wang (1997): a Hamiltonian matrix of order 18 whose eigenvalue 0 has
// Jordan blocks of sizes 2, 4 and 8. The matrices and the figures quoted are the paper's.

#include <cstdio>

#include <riccati/solvers/care.hpp>
#include <riccati/structure/lagrangian.hpp>

int main() {
  const arma::mat A = {{-1, -1, 1, 0, 0, 0, 0, 0, 0},     {-1, 3, -3, 0, 0, 0, 0, 0, 0},
                       {-1, 0, 1, 0, 0, 0, 0, 0, 0},      {-1, 4, -3, 0, 0, 0, 0, 0, 0},
                       {-1, 1, -1, 1, 0, -5, 5, 0, 0},    {-1, 1, -1, 0, 1, 7, -13, 6, 0},
                       {-1, 1, -1, 0, 0, -4, 11, -13, 7}, {-1, 1, -1, 0, 0, 8, -14, 16, -9},
                       {-1, 1, -1, 0, 0, 1, 9, -15, 6}};
  const arma::mat G = {
      {2, -2, 1, -3, 0, 0, 0, 0, 0},        {-2, 10, -1, 11, 4, 4, 4, 4, 4},
      {1, -1, -3, -5, -4, -1, -1, -1, -1},  {-3, 11, -5, 9, 4, -1, 3, 3, 3},
      {0, 4, -4, 4, 17, -36, 20, -40, -5},  {0, 4, -1, -1, -36, 75, -70, 92, -53},
      {0, 4, -1, 3, 20, -70, 98, -146, 90}, {0, 4, -1, 3, -40, 92, -146, 178, -118},
      {0, 4, -1, 3, -5, -53, 90, -118, 115}};
  arma::mat H = arma::diagmat(arma::vec{-1, -1, -1, 0, 0, -1, -2, -2, -1});
  H.diag(1) = arma::vec{0, 1, 0, 0, 0, 1, 1, 1};
  H = arma::symmatu(H);

  const auto subspace = riccati::stable_lagrangian_subspace(
      arma::join_cols(arma::join_rows(A, G), arma::join_rows(H, -A.t())));
  const arma::mat X = riccati::care({.A = A, .G = G, .Q = H}).X;
  const double residual = arma::norm(A.t() * X + X * A - X * G * X + H, 2);

  const auto& sizes = subspace.boundary.at(0).partial_multiplicities;
  std::printf("Jordan blocks at 0:");
  for (const std::size_t size : sizes) {
    std::printf(" %zu", size);
  }
  std::printf("\nisotropy %.2e (the paper: 1.96e-13)\n", subspace.isotropy_error);
  std::printf("residual %.2e (the paper: 8.71e-14)\n", residual);
  const bool reproduced = sizes == std::vector<std::size_t>{2, 4, 8} &&
                          subspace.isotropy_error <= 1.96e-13 && residual <= 10 * 8.71e-14;
  return reproduced ? 0 : 1;
}
