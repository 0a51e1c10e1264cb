#include <riccati/structure/hessenberg/extended_hessenberg.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(extended_hessenberg_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

using arma::cx_mat;

template <typename Matrix>
Matrix hamiltonian_of(const Matrix& A, const Matrix& half_of_g, const Matrix& v, double sign) {
  const Matrix G = half_of_g + half_of_g.t();
  const Matrix F = sign * v * v.t();
  return arma::join_cols(arma::join_rows(A, G), arma::join_rows(F, Matrix(-A.t())));
}

template <typename Scalar>
void check_form(const arma::Mat<Scalar>& H, const CorePattern& pattern, HessenbergType type) {
  using Matrix = arma::Mat<Scalar>;
  const uword n = H.n_rows / 2;
  const ExtendedHessenberg<Scalar> form = extended_hessenberg(H, pattern, type);
  const Matrix T = form.transformation();
  const Matrix J = arma::conv_to<Matrix>::from(symplectic_form(n));
  const Matrix S = k_flip(T);
  BOOST_TEST(orthogonality_error(T) < stable_error(2 * n));
  BOOST_TEST(arma::norm(Matrix(S * J - J * S), "fro") == 0);
  BOOST_TEST(arma::norm(Matrix(T * form.matrix() * T.t() - k_flip(H)), "fro") <=
             stable_error(2 * n) * arma::norm(H, "fro"));
  BOOST_TEST(below_subdiagonal(arma::abs(form.R), 0) == 0);
  BOOST_TEST(form.G.is_hermitian());

  BOOST_TEST_REQUIRE(form.cores.size() == n - 1);
  std::vector<uword> place(n - 1);
  for (uword i = 0; i + 1 < n; ++i) {
    place.at(form.cores[i].index) = i;
  }
  for (uword i = 0; i < pattern.size(); ++i) {
    BOOST_TEST((place[i] < place[i + 1]) == (pattern[i] == CoreSide::left));
  }
}

std::vector<CorePattern> patterns(uword n) {
  return {hessenberg_pattern(n), hessenberg_like_pattern(n), cmv_pattern(n), random_pattern(n, n)};
}

BOOST_AUTO_TEST_CASE(real_and_complex_in_every_pattern_and_type) {
  for (const uword n : half_orders) {
    Random random(n);
    for (const CorePattern& pattern : patterns(n)) {
      for (const auto type : {HessenbergType::descending, HessenbergType::ascending}) {
        const mat X = random.matrix(n, 2 * n + 1);
        check_form(hamiltonian_of<mat>(X.head_cols(n), X.tail_cols(n), X.col(n), -1), pattern,
                   type);
        const cx_mat Z = random_complex(random, n, 2 * n + 1);
        check_form(hamiltonian_of<cx_mat>(Z.head_cols(n), Z.tail_cols(n), Z.col(n), 1), pattern,
                   type);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_may_be_singular_and_f_zero) {
  Random random(1);
  const mat X = random.matrix(7, 7);
  for (const CorePattern& pattern : patterns(7)) {
    for (const mat& A :
         {mat(0 * X), mat(X.head_cols(3) * X.head_rows(3)), mat(arma::trimatu(X, 1))}) {
      for (const double sign : {0.0, 1.0}) {
        check_form(hamiltonian_of<mat>(A, X, X.col(0), sign), pattern, HessenbergType::descending);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_classical_forms_are_special_cases) {
  const mat X = Random(1).matrix(6, 13);
  const mat H = hamiltonian_of<mat>(X.head_cols(6), X.tail_cols(6), X.col(6), 1);
  BOOST_TEST(below_subdiagonal(extended_hessenberg(H, hessenberg_pattern(6)).matrix(), 1) == 0);
  const mat inverse =
      extended_hessenberg(H, hessenberg_like_pattern(6), HessenbergType::ascending).matrix().i();
  BOOST_TEST(below_subdiagonal(inverse, 1) < stable_error(12) * arma::cond(H) * size_of(inverse));
  BOOST_TEST((cmv_pattern(5) == CorePattern{CoreSide::right, CoreSide::left, CoreSide::right}));
}

// Theorem 28: the form does not depend on the basis that the problem is given in, up to signs.
BOOST_AUTO_TEST_CASE(the_form_is_essentially_unique) {
  Random random(2);
  const mat X = random.matrix(6, 13);
  const mat H = hamiltonian_of<mat>(X.head_cols(6), X.tail_cols(6), X.col(6), 1);
  const mat W = arma::kron(mat(arma::eye(2, 2)), random.orthogonal(6));
  for (const CorePattern& pattern : patterns(6)) {
    BOOST_TEST(relative_error(arma::abs(extended_hessenberg(mat(W * H * W.t()), pattern).matrix()),
                              arma::abs(extended_hessenberg(H, pattern).matrix())) < 1e-11);
  }
}

BOOST_AUTO_TEST_CASE(refusals) {
  const auto code = ErrorCode::invalid_input;
  const mat identity = arma::eye(6, 6);
  check_refusal([&] { extended_hessenberg(identity, cmv_pattern(3)); }, code, {"Hamiltonian"});
  check_refusal([] { extended_hessenberg(symplectic_form(3), cmv_pattern(3)); }, code,
                {"rank one"});
  check_refusal([&] { extended_hessenberg(mat(0 * identity), {}); }, code,
                {"0 entries", "needs 1"});
}

BOOST_AUTO_TEST_SUITE_END()
