#include <riccati/structure/detail/interleaved.hpp>

#include <riccati/structure/symplectic.hpp>

namespace riccati::detail {
namespace {

// Where each index of the natural order stands in the interleaved one.
arma::uvec interleaved_places(arma::uword order) {
  arma::uvec places(order);
  for (arma::uword i = 0; i < order / 2; ++i) {
    places[i] = 2 * i;
    places[order / 2 + i] = 2 * i + 1;
  }
  return places;
}

arma::cx_vec entry_pairs(const arma::vec& x) {
  arma::cx_vec z(x.n_elem / 2);
  for (arma::uword i = 0; i < z.n_elem; ++i) {
    z[i] = {x[2 * i], x[2 * i + 1]};
  }
  return z;
}

// The interleaved real columns of z = factor·v and of iz.
arma::mat real_plane(const arma::cx_vec& v, arma::cx_double factor) {
  arma::mat plane(2 * v.n_elem, 2, arma::fill::none);
  for (arma::uword i = 0; i < v.n_elem; ++i) {
    const arma::cx_double z = factor * v[i];
    plane.at(2 * i, 0) = plane.at(2 * i + 1, 1) = z.real();
    plane.at(2 * i + 1, 0) = z.imag();
    plane.at(2 * i, 1) = -z.imag();
  }
  return plane;
}

}  // namespace

arma::mat interleave(const arma::mat& M) {
  const arma::uvec places = interleaved_places(M.n_rows);
  arma::mat result(M.n_rows, M.n_cols, arma::fill::none);
  result(places, places) = M;
  return result;
}

arma::mat deinterleave(const arma::mat& M) {
  const arma::uvec places = interleaved_places(M.n_rows);
  return M(places, places);
}

arma::cx_mat as_complex(const arma::mat& X) {
  return arma::cx_mat(arma::mat(X.head_rows(X.n_rows / 2)), arma::mat(X.tail_rows(X.n_rows / 2)));
}

arma::mat as_real(const arma::cx_mat& Z) {
  return arma::join_cols(arma::mat(arma::real(Z)), arma::mat(arma::imag(Z)));
}

arma::mat orthogonal_symplectic(const arma::cx_mat& Z) {
  const arma::mat first = as_real(Z);
  return arma::join_rows(first, j_times(-first));
}

PairReflector::PairReflector(const arma::vec& x)
    : reflector_(lapack::make_reflector(entry_pairs(x))),
      V_(real_plane(reflector_.v, 1)),
      W_(real_plane(reflector_.v, std::conj(reflector_.tau))) {}

}  // namespace riccati::detail
