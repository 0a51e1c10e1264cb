// The Hamiltonian of an LQR problem with one output has a block F of rank one, so it has an
// extended Hessenberg form. The eigenvalues of that form's central blocks converge to the
// closed-loop poles, and the pattern decides which poles come first.

#include <cstdio>

#include <riccati/solvers/care.hpp>
#include <riccati/structure/hessenberg/extended_hessenberg.hpp>

namespace {

struct PoleErrors {
  double slowest;
  double fastest;
};

// The relative errors of the Ritz values of the central block of order 2m.
PoleErrors ritz_errors(const arma::mat& form, arma::uword m, const arma::cx_vec& poles) {
  const arma::uword n = form.n_rows / 2;
  const arma::cx_vec ritz = arma::eig_gen(form.submat(n - m, n - m, n + m - 1, n + m - 1));
  const auto error = [&](arma::cx_double pole) {
    return arma::abs(ritz - pole).min() / std::abs(pole);
  };
  return {error(poles.front()), error(poles.back())};
}

}  // namespace

int main() {
  // A rod of 30 cells, heated near one end and measured at the other.
  const arma::uword n = 30;
  arma::mat A = -2 * arma::eye(n, n);
  A.diag(1).ones();
  A.diag(-1).ones();
  arma::mat B(n, 1, arma::fill::zeros);
  B(4) = 1;
  arma::mat Q(n, n, arma::fill::zeros);
  Q(n - 1, n - 1) = 1;
  const arma::cx_vec poles =
      riccati::care({.A = A, .B = B, .Q = Q, .R = arma::eye(1, 1)}, {.poles = true}).poles;
  const arma::mat G = B * B.t();
  const arma::mat H = arma::join_cols(arma::join_rows(A, -G), arma::join_rows(-Q, -A.t()));

  using riccati::HessenbergType;
  const std::array<arma::mat, 3> forms = {
      riccati::extended_hessenberg(H, riccati::hessenberg_pattern(n)).matrix(),
      riccati::extended_hessenberg(H, riccati::hessenberg_like_pattern(n),
                                   HessenbergType::ascending)
          .matrix(),
      riccati::extended_hessenberg(H, riccati::cmv_pattern(n), HessenbergType::ascending).matrix()};

  std::puts(
      "error of the slowest and the fastest pole\n m      Hessenberg   Hessenberg-like             "
      "  CMV");
  for (arma::uword m = 5; m <= n; m += 5) {
    std::printf("%2llu", m);
    for (const arma::mat& form : forms) {
      const PoleErrors errors = ritz_errors(form, m, poles);
      std::printf(" %7.0e %7.0e  ", errors.slowest, errors.fastest);
    }
    std::puts("");
  }

  bool right = true;
  for (const arma::mat& form : forms) {
    const PoleErrors errors = ritz_errors(form, n, poles);
    right = right && errors.slowest < 1e-10 && errors.fastest < 1e-10;
  }
  // Inverse powers find the slow pole sooner, and plain powers the fast one.
  const PoleErrors plain = ritz_errors(forms[0], n / 2, poles);
  const PoleErrors inverse = ritz_errors(forms[1], n / 2, poles);
  return right && inverse.slowest < plain.slowest && plain.fastest < inverse.fastest ? 0 : 1;
}
