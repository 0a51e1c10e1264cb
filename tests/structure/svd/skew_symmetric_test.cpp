#include <riccati/structure/svd/skew_symmetric.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(skew_symmetric_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

template <typename Check>
void for_each_order_and_rank(Check check) {
  for (const uword n : {1, 2, 3, 4, 5, 8, 21, 100}) {
    for (const uword m : {uword{0}, n / 4, n / 2}) {
      Random random(n + m);
      const mat B = random.orthogonal(n).head_cols(2 * m) * arma::diagmat(random.units(2 * m, 1));
      const mat half = B.head_cols(m) * B.tail_cols(m).t();
      check(mat(half - half.t()), m);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_schur_factor_has_the_least_norm_and_condition) {
  for_each_order_and_rank([](const mat& K, uword m) {
    const double error = stable_error(K.n_rows);
    const SkewSchur schur = skew_schur(K);
    BOOST_TEST_REQUIRE(schur.sigma.n_elem == m);
    mat form = arma::zeros(arma::size(K));
    for (uword j = 0; j < m; ++j) {
      form(j, m + j) = schur.sigma[j] * schur.sigma[j];
    }
    BOOST_TEST(orthogonality_error(schur.Q) < error);
    BOOST_TEST(relative_error(schur.Q * mat(form - form.t()) * schur.Q.t(), K) < error);
    const mat B = skew_factor(K);
    BOOST_TEST(relative_error(times_j(B) * B.t(), K) < error);
    BOOST_TEST(relative_error(arma::square(arma::svd(B)), arma::vec(arma::svd(K)).head(2 * m)) <
               error);
  });
}

BOOST_AUTO_TEST_CASE(the_cholesky_like_factor_is_triangular_and_bounded) {
  for_each_order_and_rank([](const mat& K, uword m) {
    const SkewCholesky cholesky = skew_cholesky(K);
    BOOST_TEST_REQUIRE(cholesky.B.n_cols == 2 * m);
    BOOST_TEST(relative_error(times_j(cholesky.B) * cholesky.B.t(), K) < stable_error(K.n_rows));
    const mat ordered = cholesky.B.rows(cholesky.pivots);
    for (uword j = 0; j < 2 * m; ++j) {
      const arma::vec column = ordered.col(j / 2 + m * (j % 2));
      BOOST_TEST(size_of(column.head(j)) == 0);
      BOOST_TEST(arma::abs(column).max() <= column[j] * (1 + 4 * eps));
    }
  });
}

BOOST_AUTO_TEST_CASE(example_1) {
  const mat K = {{0, 0, 4, 0}, {0, 0, 0, 1}, {-4, 0, 0, 0}, {0, -1, 0, 0}};
  const mat B = skew_factor(K);
  BOOST_TEST(relative_error(B * B.t(), arma::diagmat(arma::vec{4, 1, 4, 1})) < stable_error(4));
  // Stretching the second pair by ω keeps the least norm up to ω = 2, but not the least condition.
  for (const double omega : {1.0, 1.5, 2.0, 2.5}) {
    const mat other = B * arma::diagmat(arma::vec{1, omega, 1, 1 / omega});
    BOOST_TEST(relative_error(times_j(other) * other.t(), K) < stable_error(4));
    BOOST_TEST(std::abs(arma::norm(other, 2) - std::max(2.0, omega)) < stable_error(4));
    BOOST_TEST((arma::cond(other) < 2 + stable_error(4)) == (omega == 1));
  }
}

// Table 1 gives the extremes of γN over 20 matrices, and its text the range 2 to 13 of γC. Medians
// are compared, since extremes vary from sample to sample.
BOOST_AUTO_TEST_CASE(table_1) {
  const std::vector<std::tuple<uword, double, double>> table = {
      {10, 1.33, 1.95}, {50, 2.76, 3.43}, {100, 3.90, 4.70}, {200, 5.55, 6.24}};
  for (const auto& [n, least, most] : table) {
    Random random(n);
    arma::vec norm_ratios(20);
    arma::vec condition_ratios(20);
    for (uword trial = 0; trial < 20; ++trial) {
      const mat K = random_skew(random, n);
      const arma::vec of_k = arma::sqrt(arma::svd(K));
      const arma::vec of_b = arma::svd(skew_cholesky(K).B);
      norm_ratios[trial] = of_b.max() / of_k.max();
      condition_ratios[trial] = norm_ratios[trial] * of_k.min() / of_b.min();
    }
    BOOST_TEST_MESSAGE("n " << n << ": γN " << norm_ratios.min() << " to " << norm_ratios.max()
                            << ", γC " << condition_ratios.min() << " to "
                            << condition_ratios.max());
    BOOST_TEST(arma::median(norm_ratios) > least);
    BOOST_TEST(arma::median(norm_ratios) < most);
    BOOST_TEST(arma::median(condition_ratios) > 2);
    BOOST_TEST(arma::median(condition_ratios) < 13);
  }
}

BOOST_AUTO_TEST_CASE(other_matrices_are_refused) {
  check_refusal([] { skew_schur(arma::eye(2, 2)); }, ErrorCode::invalid_input, {"skew-symmetric"});
  check_refusal([] { skew_cholesky(arma::zeros(2, 3)); }, ErrorCode::invalid_input, {"square"});
}

BOOST_AUTO_TEST_SUITE_END()
