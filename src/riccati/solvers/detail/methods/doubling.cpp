#include <riccati/solvers/detail/methods/doubling.hpp>

#include <riccati/detail/scaling.hpp>
#include <riccati/detail/tolerances/equations.hpp>
#include <riccati/structure/detail/lapack_blas.hpp>
#include <riccati/structure/detail/lapack_lu.hpp>

namespace riccati::detail {
namespace {

std::optional<StandardForm> cayley_form(const StandardForm& form) {
  const arma::uword n = form.A.n_rows;
  const lapack::Lu M(
      arma::join_cols(arma::join_rows(form.A, -form.G), arma::join_rows(-form.Q, -form.A.t())));
  if (M.singular()) {
    return std::nullopt;
  }
  const double shift = 1.1 * std::exp(M.log_abs_determinant() / static_cast<double>(2 * n));
  const arma::mat I = arma::eye(n, n);
  const arma::mat shifted = form.A - shift * I;
  const lapack::Lu A(shifted);
  const arma::mat AG = A.solve(form.G);
  const arma::mat inverse = lapack::Lu(shifted.t() + form.Q * AG).solve(2 * shift * I);
  return StandardForm{.A = I + inverse.t(),
                      .G = arma::symmatl(AG * inverse),
                      .Q = arma::symmatl(inverse * A.solve_transposed(form.Q).t())};
}

}  // namespace

Doubling solve_by_doubling(const StandardForm& form, Time time, int max_steps) {
  auto pencil = time == Time::continuous ? cayley_form(form) : form;
  for (int step = 0; pencil && step < max_steps; ++step) {
    auto& [A, G, H, F] = *pencil;
    const lapack::Lu W(G * H + arma::eye(arma::size(A)));
    const arma::mat V = W.solve(A);
    const arma::mat change = arma::symmatl(A.t() * H * V);
    G += arma::symmatl(A * W.solve(G) * A.t());
    H += change;
    A = A * V;
    if (W.singular() || !H.is_finite()) {
      return {};
    }
    if (frobenius(change) <= 16 * tolerance::eps * frobenius(H)) {
      return {H};
    }
  }
  return {.slow = true};
}

}  // namespace riccati::detail
