#include <riccati/structure/orthogonal_symplectic.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(orthogonal_symplectic_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

BOOST_AUTO_TEST_CASE(reflections_and_a_rotation_clear_a_column) {
  for (const uword n : half_orders) {
    Random random(n);
    const mat given = random.matrix(2 * n, 1);
    const uword k = n / 2;
    mat x = given;
    mat U = arma::eye(2 * n, 2 * n);
    const auto apply = [&](const auto& transformation) {
      transform_rows(transformation, x);
      transform_columns(transformation, U);
    };
    apply(symplectic_householder(x.tail_rows(n), k));
    apply(symplectic_givens(x, k));
    apply(symplectic_householder(x.head_rows(n), k));
    BOOST_TEST(orthosymplectic_error(U) < stable_error(2 * n));
    BOOST_TEST(relative_error(U * x, given) < stable_error(2 * n));
    BOOST_TEST(below_subdiagonal(x.head_rows(n), k) < stable_error(2 * n));
    BOOST_TEST(size_of(x.tail_rows(n - k)) < stable_error(2 * n));
    BOOST_TEST(size_of(x.head_rows(k) - given.head_rows(k)) == 0);
  }
}

BOOST_AUTO_TEST_CASE(qr_of_tall_and_wide_matrices) {
  for (const uword n : half_orders) {
    for (const uword k : {uword{0}, uword{1}, n, 2 * n + 1}) {
      const mat X = Random(n + k).matrix(2 * n, k);
      const SymplecticQr qr = symplectic_qr(X);
      BOOST_TEST(orthosymplectic_error(qr.U) < stable_error(2 * n));
      BOOST_TEST(relative_error(qr.U * qr.R, X) < stable_error(2 * n));
      BOOST_TEST(below_subdiagonal(qr.R.head_rows(n), 0) == 0);
      BOOST_TEST(below_subdiagonal(qr.R.tail_rows(n + 1), 0) == 0);
    }
  }
}

BOOST_AUTO_TEST_CASE(completion_keeps_the_basis_and_absorbs_a_small_defect) {
  for (const uword n : half_orders) {
    for (const double noise : {0.0, 1e-8}) {
      Random random(n);
      const uword k = (n + 1) / 2;
      const mat Y = random_orthogonal_symplectic(random, n).head_cols(k);
      const mat error = noise * random.matrix(2 * n, k);
      const mat U = complete_isotropic_basis(Y + error);
      BOOST_TEST(orthosymplectic_error(U) < stable_error(2 * n));
      BOOST_TEST(size_of(U.head_cols(k) - Y) < stable_error(2 * n) + 2 * size_of(error));
    }
  }
}

BOOST_AUTO_TEST_CASE(refusals) {
  const auto code = ErrorCode::invalid_input;
  const mat identity = arma::eye(4, 4);
  check_refusal(
      [&] {
        complete_isotropic_basis(identity.cols(arma::uvec{0, 2}));
      },
      code, {"isotropic"});
  check_refusal([] { complete_isotropic_basis(arma::ones(4, 2)); }, code, {"column 2"});
  check_refusal([&] { complete_isotropic_basis(identity); }, code, {"half as many"});
  check_refusal([] { symplectic_givens(arma::ones(4), 2); }, code, {"below n = 2"});
}

BOOST_AUTO_TEST_SUITE_END()
