#include <support/structured.hpp>

#include <support/checks.hpp>

namespace riccati::test {

double stable_error(arma::uword order) { return 4 * static_cast<double>(order + 4) * eps; }

arma::mat blocks(const arma::mat& A, const arma::mat& B, const arma::mat& C, const arma::mat& D) {
  return arma::join_cols(arma::join_rows(A, B), arma::join_rows(C, D));
}

arma::cx_mat random_complex(Random& random, arma::uword rows, arma::uword columns) {
  const arma::mat real = random.matrix(rows, columns);
  return arma::cx_mat(real, random.matrix(rows, columns));
}

arma::mat random_skew(Random& random, arma::uword n) {
  const arma::mat X = random.matrix(n, n);
  return X - X.t();
}

arma::mat random_hamiltonian(Random& random, arma::uword n) {
  return j_times(random.symmetric(2 * n));
}

arma::mat random_orthogonal_symplectic(Random& random, arma::uword n) {
  arma::cx_mat Q;
  arma::cx_mat R;
  arma::qr(Q, R, random_complex(random, n, n));
  return blocks(arma::real(Q), arma::imag(Q), -arma::imag(Q), arma::real(Q));
}

arma::mat random_symplectic(Random& random, const arma::vec& sigma) {
  const arma::mat U = random_orthogonal_symplectic(random, sigma.n_elem);
  const arma::mat D = arma::diagmat(arma::vec(arma::join_cols(sigma, arma::vec(1 / sigma))));
  return U * D * random_orthogonal_symplectic(random, sigma.n_elem);
}

SymplecticPencil standard_pencil(const arma::mat& A, const arma::mat& G, const arma::mat& H) {
  const arma::mat identity = arma::eye(A.n_rows, A.n_rows);
  const arma::mat zero = arma::zeros(A.n_rows, A.n_rows);
  return {.N = blocks(A, zero, -H, identity), .L = blocks(identity, G, zero, A.t())};
}

SymplecticPencil disguised(Random& random, const SymplecticPencil& pencil) {
  const arma::mat P = random.orthogonal(pencil.N.n_rows);
  const arma::mat U = random_orthogonal_symplectic(random, pencil.N.n_rows / 2);
  return {.N = P * pencil.N * U, .L = P * pencil.L * U};
}

double size_of(const arma::mat& X) { return arma::norm(X, "fro"); }

double orthogonality_error(const arma::mat& U) {
  return size_of(U.t() * U - arma::eye(U.n_cols, U.n_cols));
}

double orthogonality_error(const arma::cx_mat& U) {
  arma::cx_mat gram = U.t() * U;
  gram.diag() -= 1;
  return arma::norm(gram, "fro");
}

double below_subdiagonal(const arma::mat& X, arma::uword subdiagonal) {
  double size = 0;
  for (arma::uword j = 0; j < X.n_cols; ++j) {
    for (arma::uword i = j + subdiagonal + 1; i < X.n_rows; ++i) {
      size = std::hypot(size, X(i, j));
    }
  }
  return size;
}

double orthosymplectic_error(const arma::mat& U) {
  return std::max(orthogonality_error(U),
                  size_of(U.t() * j_times(U) - symplectic_form(U.n_cols / 2)));
}

double outside_range(const arma::mat& X, const arma::mat& basis) {
  arma::mat Q;
  arma::mat R;
  arma::qr_econ(Q, R, basis);
  return relative_error(Q * arma::mat(Q.t() * X), X);
}

double spectrum_distance(const arma::cx_vec& got, const arma::cx_vec& want) {
  if (got.n_elem != want.n_elem || got.has_nan()) {
    return arma::datum::inf;
  }
  std::vector<arma::cx_double> free(got.begin(), got.end());
  double distance = 0;
  for (const arma::cx_double value : want) {
    const auto nearest = std::min_element(free.begin(), free.end(), [&](auto a, auto b) {
      return std::abs(a - value) < std::abs(b - value);
    });
    distance = std::max(distance, std::abs(*nearest - value));
    free.erase(nearest);
  }
  return distance;
}

}  // namespace riccati::test
