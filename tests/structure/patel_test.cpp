#include <riccati/structure/patel.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(patel_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

void check_schur(const SkewHamiltonianPencil& pencil) {
  const uword n = pencil.Gamma.n_rows / 2;
  const SkewHamiltonianPencilSchur schur = patel_schur(pencil);
  const mat zero = arma::zeros(n, n);
  const mat Gamma = blocks(schur.Gamma1, schur.H1, zero, schur.Gamma1.t());
  const mat Delta = blocks(schur.Delta1, schur.E1, zero, schur.Delta1.t());
  BOOST_TEST(orthogonality_error(schur.U) < stable_error(2 * n));
  BOOST_TEST(relative_error(schur.U * Gamma * schur.Q.t(), pencil.Gamma) < stable_error(2 * n));
  BOOST_TEST(relative_error(schur.U * Delta * schur.Q.t(), pencil.Delta) < stable_error(2 * n));
  BOOST_TEST(below_subdiagonal(schur.Gamma1, 1) == 0);
  BOOST_TEST(below_subdiagonal(schur.Delta1, 0) == 0);
  BOOST_TEST(skew_hamiltonian_defect(Gamma) == 0);
  BOOST_TEST(skew_hamiltonian_defect(Delta) == 0);
}

BOOST_AUTO_TEST_CASE(the_transformation_is_s_plus_its_inverse) {
  Random random(1);
  const mat S = random_symplectic(random, {3, 2, 1.5});
  const mat L = random.orthogonal(6) * arma::diagmat(random.units(6, 1));
  const SkewHamiltonianPencil pencil = s_plus_s_inverse(L * S, L);
  const mat J = symplectic_form(3);
  const mat back = J * L.t() * J.t();
  BOOST_TEST(relative_error(pencil.Delta, L * back) < stable_error(6));
  BOOST_TEST(relative_error(pencil.Gamma, L * mat(S + S.i()) * back) < stable_error(6));
  check_refusal([&] { s_plus_s_inverse(2 * S, S); }, ErrorCode::invalid_input, {"symplectic"});
}

BOOST_AUTO_TEST_CASE(schur_form_of_regular_and_singular_matrices) {
  for (const uword n : half_orders) {
    Random random(n);
    check_schur({j_times(random_skew(random, 2 * n)), j_times(random_skew(random, 2 * n))});
    mat A = random.matrix(n, n);
    A.col(0).zeros();
    const SymplecticPencil pencil = standard_pencil(A, random.symmetric(n), random.symmetric(n));
    check_schur(s_plus_s_inverse(pencil.N, pencil.L));
  }
}

BOOST_AUTO_TEST_CASE(each_pair_becomes_one_eigenvalue) {
  Random random(3);
  const mat A = arma::diagmat(arma::vec{0.5, -4, 1});
  const SymplecticPencil pencil = disguised(random, standard_pencil(A, arma::eye(3, 3), 0 * A));
  const SkewHamiltonianPencilSchur schur = patel_schur(s_plus_s_inverse(pencil.N, pencil.L));
  BOOST_TEST(spectrum_distance(schur.alpha / schur.beta, {2.5, -4.25, 2.0}) < 1e-13);
}

BOOST_AUTO_TEST_SUITE_END()
