#include <riccati/solvers/robust/detail/subspace.hpp>

#include <algorithm>
#include <vector>

#include <riccati/detail/tolerances/robust.hpp>
#include <riccati/models/detail/dense.hpp>
#include <riccati/structure/detail/lapack_lu.hpp>
#include <riccati/structure/detail/lapack_schur.hpp>
#include <riccati/structure/detail/lapack_status.hpp>

namespace riccati::detail {
namespace {

// The eigenvalues of X. One that is infinite to working precision is kept just finite.
arma::vec graph_values(const arma::vec& v) {
  arma::vec x = v;
  return x.transform(
      [](double value) { return value / (value == 1 ? -tolerance::eps : 1 - value); });
}

StableSubspace stable_half(lapack::SchurForm form, const arma::vec& units) {
  StableSubspace result{.eigenvalues = form.eigenvalues(), .units = units};
  std::vector<bool> stable;
  for (const std::complex<double> value : result.eigenvalues) {
    stable.push_back(value.real() < 0);
  }
  const arma::uword n = units.n_elem;
  if (static_cast<arma::uword>(std::count(stable.begin(), stable.end(), true)) == n &&
      lapack::reorder(form, stable)) {
    result.graph = graph_of(form.Z.head_cols(n), units);
  }
  return result;
}

}  // namespace

arma::mat Graph::X1() const { return scaled(U, units, 1 - v); }

arma::mat Graph::X2() const { return scaled(U, 1 / units, v); }

arma::mat Graph::X() const {
  return symmetric_part(scaled(U, 1 / units, graph_values(v)) *
                        scaled(U, 1 / units, arma::ones(v.n_elem)).t());
}

arma::mat Graph::factor() const {
  return scaled(U, 1 / units, arma::sqrt(arma::abs(graph_values(v))));
}

arma::vec Graph::signs() const {
  arma::vec signs = v;
  return signs.transform([](double value) {
    return value >= 1 || value < -tolerance::clearly_negative ? -1 : (value > 0 ? 1 : 0);
  });
}

std::optional<Graph> graph_of(const arma::mat& basis, const arma::vec& units) {
  const arma::uword n = units.n_elem;
  const arma::mat X1 = basis.head_rows(n);
  const arma::mat X2 = basis.tail_rows(n);
  const arma::mat product = X1.t() * X2;
  Graph graph{.units = units, .error = frobenius(product - product.t())};
  const lapack::Lu sum(X1 + X2);
  if (!(graph.error <= tolerance::usable_subspace) || sum.singular()) {
    return std::nullopt;
  }
  const arma::mat ratio = symmetric_part(sum.solve_transposed(X2.t()));
  lapack::require_success(ratio.is_finite() && arma::eig_sym(graph.v, graph.U, ratio) ? 0 : 1,
                          "dsyevd");
  return graph;
}

StableSubspace subspace_by_schur(const Game& game, double gamma) {
  if (game.plant().order() == 0) {
    return {.graph = Graph{}};
  }
  const BalancedHamiltonian H = game.hamiltonian(gamma);
  StableSubspace result = stable_half(lapack::schur_form(H.matrix), H.units);
  result.norm = frobenius(H.matrix);
  return result;
}

StableSubspace subspace_by_qz(const Game& game, double gamma, const arma::vec& units) {
  const HamiltonianPencil pencil = game.pencil(gamma, units);
  StableSubspace result =
      stable_half(lapack::schur_form(pencil.M, pencil.N, lapack::SchurVectors::right), units);
  result.eigenvalues *= pencil.time_scale;
  result.norm = pencil.time_scale * frobenius(pencil.M);
  return result;
}

}  // namespace riccati::detail
