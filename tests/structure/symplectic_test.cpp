#include <riccati/structure/symplectic.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(symplectic_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

BOOST_AUTO_TEST_CASE(products_with_j) {
  const mat J = {{0, 0, 1, 0}, {0, 0, 0, 1}, {-1, 0, 0, 0}, {0, -1, 0, 0}};
  const mat X = Random(1).matrix(4, 4);
  BOOST_TEST(relative_error(symplectic_form(2), J) == 0);
  BOOST_TEST(relative_error(j_times(X), J * X) == 0);
  BOOST_TEST(relative_error(times_j(X), X * J) == 0);
  check_refusal([] { j_times(mat(3, 2)); }, ErrorCode::invalid_input, {"even", "rows"});
}

BOOST_AUTO_TEST_CASE(each_defect_tells_its_structure_from_the_others) {
  Random random(2);
  const mat M = random_hamiltonian(random, 3);
  const mat S = random_symplectic(random, {5, 2, 1});
  BOOST_TEST(hamiltonian_defect(M) == 0);
  BOOST_TEST(hamiltonian_defect(M * M) > 1);
  BOOST_TEST(skew_hamiltonian_defect(M * M) < stable_error(6));
  BOOST_TEST(skew_hamiltonian_defect(M) > 1);
  BOOST_TEST(symplectic_defect(S) < stable_error(6));
  BOOST_TEST(symplectic_defect(M) > 0.01);
  BOOST_TEST(symplectic_defect(M * S, M) < stable_error(6));
  BOOST_TEST(symplectic_defect(S * M, M) > 0.01);
  BOOST_TEST(isotropy_defect(S.head_cols(3)) < stable_error(6));
  BOOST_TEST(isotropy_defect(S.head_cols(4)) > 0.01);
}

BOOST_AUTO_TEST_CASE(a_large_row_does_not_hide_a_pencils_defect) {
  mat N = arma::diagmat(arma::vec{1e12, 1, 1, 2});
  mat L = arma::diagmat(arma::vec{1e12, 1, 1, 1});
  BOOST_TEST(symplectic_defect(N, L) > 0.1);
}

BOOST_AUTO_TEST_SUITE_END()
