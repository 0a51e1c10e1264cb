// A pulse travels along an undamped chain of 20,000 masses. Each time step applies exp(hH) through
// a J-orthogonal Krylov basis. The projection is Hamiltonian, so the energy is conserved to
// rounding, although each step is asked for five digits only.

#include <cstdio>

#include <riccati/structure/krylov/function_times_vector.hpp>

int main() {
  // Unit masses and springs, with both ends fixed: q' = p and p' = -Kq.
  const arma::uword n = 20000;
  arma::sp_mat K(n, n);
  K.diag().fill(2);
  K.diag(1).fill(-1);
  K.diag(-1).fill(-1);
  const arma::sp_mat zero(n, n);
  const arma::sp_mat identity = arma::speye(n, n);
  const riccati::HamiltonianOperator H = riccati::hamiltonian_operator(
      arma::sp_mat(arma::join_cols(arma::join_rows(zero, identity), arma::join_rows(-K, zero))));
  const auto energy = [&](const arma::vec& state) {
    const arma::vec q = state.head(n);
    const arma::vec p = state.tail(n);
    return (arma::dot(p, p) + arma::dot(q, arma::vec(K * q))) / 2;
  };

  const double step = 4;
  const int steps = 15;
  const auto propagator = [&](const arma::mat& X) { return riccati::matrix_exp(step * X); };
  arma::vec state(2 * n, arma::fill::zeros);
  state(n / 2) = 1;
  const double initial = energy(state);
  double drift = 0;
  for (int i = 0; i < steps; ++i) {
    state = riccati::function_times_vector(propagator, H, state, {.tolerance = 1e-5}).value;
    drift = std::max(drift, std::abs(energy(state) / initial - 1));
  }

  // Until the pulse meets an end, the mass that was displaced follows the Bessel function J₀(2t).
  const double error = std::abs(state(n / 2) - std::cyl_bessel_j(0.0, 2 * step * steps));
  std::printf("after %d steps: error of the motion %.1e, drift of the energy %.1e\n", steps, error,
              drift);
  return error < 1e-5 && drift < 1e-12 ? 0 : 1;
}
