// The backward-error experiment of Ferranti, Iannazzo, Mach and Vandebril (2015, Section 6): the
// mean of ‖H - T H₁ T^H‖₂ / ‖H‖₂ over random complex matrices, in units of n·ε.
//
//     benchmark_hessenberg [REPEATS]      (default 5)

#include <cstdio>
#include <cstdlib>

#include <riccati/structure/hessenberg/extended_hessenberg.hpp>

namespace {

using arma::cx_mat;
using riccati::HessenbergType;

// G is positive definite in the paper's case 1, and indefinite in its case 2.
cx_mat random_hamiltonian(arma::uword n, bool definite) {
  const cx_mat A(n, n, arma::fill::randn);
  const cx_mat f(n, 1, arma::fill::randn);
  const cx_mat X(n, n, arma::fill::randn);
  const cx_mat G = definite ? cx_mat(X * X.t()) : cx_mat(0.5 * (X + X.t()));
  return arma::join_cols(arma::join_rows(A, G), arma::join_rows(cx_mat(f * f.t()), cx_mat(-A.t())));
}

// By the power method, which is ample for two digits.
double spectral_norm(const cx_mat& X) {
  arma::cx_vec x(X.n_cols, arma::fill::ones);
  for (int step = 0; step < 60; ++step) {
    x = arma::normalise(arma::cx_vec(X.t() * arma::cx_vec(X * x)));
  }
  return arma::norm(arma::cx_vec(X * x));
}

double backward_error(const cx_mat& H, const riccati::CorePattern& pattern, HessenbergType type) {
  const auto form = riccati::extended_hessenberg(H, pattern, type);
  const cx_mat T = form.transformation();
  return spectral_norm(riccati::k_flip(H) - T * form.matrix() * T.t()) / spectral_norm(H);
}

}  // namespace

int main(int argc, char** argv) {
  const long repeats = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 5;
  if (repeats < 1 || argc > 2) {
    std::fputs("usage: benchmark_hessenberg [REPEATS]\n", stderr);
    return 2;
  }
  arma::arma_rng::set_seed(1);
  std::puts("case    n  Hessenberg  Hess.-like         CMV      random");
  double worst = 0;
  for (const bool definite : {true, false}) {
    for (const arma::uword n : {50, 100, 200, 500}) {
      arma::vec sums(4, arma::fill::zeros);
      for (long repeat = 0; repeat < repeats; ++repeat) {
        const cx_mat H = random_hamiltonian(n, definite);
        sums += arma::vec{
            backward_error(H, riccati::hessenberg_pattern(n), HessenbergType::descending),
            backward_error(H, riccati::hessenberg_like_pattern(n), HessenbergType::ascending),
            backward_error(H, riccati::cmv_pattern(n), HessenbergType::ascending),
            backward_error(
                H, riccati::random_pattern(n, repeat),
                repeat % 2 == 0 ? HessenbergType::descending : HessenbergType::ascending)};
      }
      const arma::vec means = sums / (static_cast<double>(repeats * n) * arma::datum::eps);
      std::printf("%4d %4llu %11.2f %11.2f %11.2f %11.2f\n", definite ? 1 : 2, n, means[0],
                  means[1], means[2], means[3]);
      worst = std::max(worst, means.max());
    }
  }
  return worst <= 2 ? 0 : 1;
}
