#include <riccati/structure/skew_hamiltonian.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(skew_hamiltonian_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

void check_schur(const SkewHamiltonianSchur& schur, const mat& W) {
  const uword n = W.n_rows / 2;
  const mat form = blocks(schur.T, schur.K, arma::zeros(n, n), schur.T.t());
  BOOST_TEST(orthosymplectic_error(schur.U) < stable_error(2 * n));
  BOOST_TEST(relative_error(schur.U * form * schur.U.t(), W) < stable_error(2 * n));
  BOOST_TEST(size_of(schur.K + schur.K.t()) == 0);
  BOOST_TEST(below_subdiagonal(schur.T, 1) == 0);
  for (uword i = 0; i < n; ++i) {
    BOOST_TEST(schur.eigenvalues[i].real() == schur.T(i, i));
    BOOST_TEST((schur.eigenvalues[i].imag() > 0) == (i + 1 < n && schur.T(i + 1, i) != 0));
  }
}

BOOST_AUTO_TEST_CASE(square_reduced) {
  for (const uword n : half_orders) {
    Random random(n);
    const mat M = random_hamiltonian(random, n);
    const SquareReducedForm form = square_reduced_form(M);
    BOOST_TEST(orthosymplectic_error(form.U) < stable_error(2 * n));
    BOOST_TEST(relative_error(form.U * form.M * form.U.t(), M) < stable_error(2 * n));
    BOOST_TEST(hamiltonian_defect(form.M) == 0);
    const mat square = form.M * form.M;
    BOOST_TEST(below_subdiagonal(square.head_cols(n), 1) < stable_error(2 * n) * size_of(square));
  }
}

BOOST_AUTO_TEST_CASE(schur_forms) {
  for (const uword n : half_orders) {
    Random random(n);
    const mat W = j_times(random_skew(random, 2 * n));
    check_schur(skew_hamiltonian_schur(W), W);
    const mat M = random_hamiltonian(random, n);
    check_schur(schur_of_square(M), M * M);
  }
  check_schur(skew_hamiltonian_schur(arma::zeros(6, 6)), arma::zeros(6, 6));
}

BOOST_AUTO_TEST_CASE(the_wrong_structure_is_refused) {
  const auto code = ErrorCode::invalid_input;
  check_refusal([] { skew_hamiltonian_schur(symplectic_form(2)); }, code, {"skew-Hamiltonian"});
  check_refusal([] { schur_of_square(arma::eye(4, 4)); }, code, {"M must be Hamiltonian"});
  check_refusal([] { square_reduced_form(arma::eye(3, 3)); }, code, {"3×3", "even order"});
}

BOOST_AUTO_TEST_SUITE_END()
