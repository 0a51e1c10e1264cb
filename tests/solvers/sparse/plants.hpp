#pragma once

#include <armadillo>

#include <riccati/solvers/sparse/low_rank_care.hpp>
#include <support/random.hpp>

namespace riccati::test {

inline arma::sp_mat tridiagonal(arma::uword n, double below, double diagonal, double above) {
  arma::sp_mat T(n, n);
  T.diag(-1).fill(below);
  T.diag().fill(diagonal);
  T.diag(1).fill(above);
  return T;
}

/// Heat flow with convection on a square grid: by bilinear elements if `with_mass`, else by
/// differences. `reaction` moves every eigenvalue to the right; the slowest is near -2π² -
/// speed²/4.
inline SparseEquation heat_equation(arma::uword side, bool with_mass, double speed = 10,
                                    double reaction = 0) {
  const auto cells = static_cast<double>(side + 1);
  const double diffusion = cells * cells;
  const arma::sp_mat across = tridiagonal(side, diffusion, -2 * diffusion, diffusion);
  const arma::sp_mat along = across + tridiagonal(side, speed * cells / 2, 0, -speed * cells / 2);
  const arma::sp_mat line_mass =
      with_mass ? tridiagonal(side, 1.0 / 6, 4.0 / 6, 1.0 / 6) : tridiagonal(side, 0, 1, 0);
  const arma::sp_mat mass = arma::kron(line_mass, line_mass);
  Random random(side);
  return {.A = arma::kron(line_mass, along) + arma::kron(across, line_mass) + reaction * mass,
          .E = with_mass ? mass : arma::sp_mat(),
          .B = random.matrix(side * side, 2),
          .C = random.matrix(3, side * side),
          .R = random.positive_definite(2)};
}

}  // namespace riccati::test
