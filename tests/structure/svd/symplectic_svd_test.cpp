#include <riccati/structure/svd/symplectic_svd.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(symplectic_svd_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

using arma::cx_mat;

cx_mat as_complex(const mat& X) { return arma::conv_to<cx_mat>::from(X); }
cx_mat as_complex(const cx_mat& X) { return X; }

cx_mat random_unitary_symplectic(Random& random, uword m) {
  std::array<cx_mat, 2> unitary;
  for (cx_mat& Q : unitary) {
    cx_mat R;
    arma::qr(Q, R, random_complex(random, m, m));
  }
  const cx_mat U1 = 0.5 * (unitary[0] + unitary[1]);
  const cx_mat U2 = arma::cx_double(0, 0.5) * (unitary[0] - unitary[1]);
  return arma::join_cols(arma::join_rows(U1, U2), arma::join_rows(cx_mat(-U2), U1));
}

cx_mat paired(const arma::vec& omega) {
  return as_complex(mat(arma::diagmat(arma::vec(arma::join_cols(omega, arma::vec(1 / omega))))));
}

template <typename Matrix>
void check_svd(const Matrix& S, const arma::vec& omega) {
  const auto svd = symplectic_svd(S);
  const double error = stable_error(S.n_rows);
  const cx_mat J = as_complex(symplectic_form(omega.n_elem));
  for (const cx_mat& U : {as_complex(svd.U), as_complex(svd.V)}) {
    BOOST_TEST(orthogonality_error(U) < error);
    BOOST_TEST(arma::norm(cx_mat(U * J - J * U), "fro") == 0);
  }
  const cx_mat product = as_complex(svd.U) * paired(svd.omega) * as_complex(svd.V).t();
  BOOST_TEST(arma::norm(cx_mat(product - as_complex(S)), "fro") < error * arma::norm(S, "fro"));
  BOOST_TEST(relative_error(svd.omega, omega) < error);
  BOOST_TEST(svd.omega.min() >= 1);
}

BOOST_AUTO_TEST_CASE(distinct_repeated_unit_and_nearly_unit_values) {
  for (const uword m : half_orders) {
    Random random(m);
    const arma::vec ramp = arma::linspace(1, 0, m);
    for (const arma::vec& omega :
         {arma::vec(1 + 9 * ramp), arma::vec(1 + arma::round(2 * ramp)), arma::vec(1 + 0 * ramp),
          arma::vec(1 + arma::exp10(-17 + 22 * ramp))}) {
      check_svd(random_symplectic(random, omega), omega);
      const cx_mat left = random_unitary_symplectic(random, m) * paired(omega);
      check_svd(cx_mat(left * random_unitary_symplectic(random, m)), omega);
    }
  }
}

BOOST_AUTO_TEST_CASE(matrices_whose_singular_vectors_are_coordinates) {
  for (const mat& S : {mat(arma::eye(6, 6)), symplectic_form(3)}) {
    check_svd(S, arma::ones(3));
    check_svd(cx_mat(arma::cx_double(0.6, 0.8) * as_complex(S)), arma::ones(3));
  }
}

BOOST_AUTO_TEST_CASE(a_large_norm_does_not_excuse_a_defect) {
  for (const mat& S : {mat(arma::diagmat(arma::vec{1e6, 5, 1e-6, 1})), mat(arma::zeros(2, 2)),
                       mat(arma::diagmat(arma::vec{1, -1}))}) {
    check_refusal([&] { symplectic_svd(S); }, ErrorCode::invalid_input, {"must be symplectic"});
    check_refusal([&] { symplectic_svd(as_complex(S)); }, ErrorCode::invalid_input, {"symplectic"});
  }
}

BOOST_AUTO_TEST_SUITE_END()
