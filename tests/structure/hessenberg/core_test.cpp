#include <riccati/structure/hessenberg/core.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(core_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

using arma::cx_mat;
using ComplexCore = Core<arma::cx_double>;

// Any unitary block, not only a rotation.
ComplexCore random_core(Random& random, uword index) {
  cx_mat Q;
  cx_mat R;
  arma::qr(Q, R, random_complex(random, 2, 2));
  return {index, Q(0, 0), Q(0, 1), Q(1, 0), Q(1, 1)};
}

cx_mat dense(const ComplexCore& G) {
  cx_mat X(5, 5, arma::fill::eye);
  X.submat(G.index, G.index, G.index + 1, G.index + 1) = cx_mat{{G.a, G.b}, {G.c, G.d}};
  BOOST_TEST(orthogonality_error(X) < stable_error(2));
  return X;
}

void check_equal(const cx_mat& got, const cx_mat& want) {
  BOOST_TEST(arma::norm(cx_mat(got - want), "fro") <= stable_error(2) * arma::norm(want, "fro"));
}

BOOST_AUTO_TEST_CASE(products_and_fusion) {
  Random random(1);
  const ComplexCore G = random_core(random, 2);
  const ComplexCore F = random_core(random, 2);
  const cx_mat X = random_complex(random, 5, 5);
  cx_mat product = X;
  multiply_left(G, product);
  multiply_right(product, adjoint(F));
  check_equal(product, dense(G) * X * dense(F).t());
  check_equal(dense(fuse(G, F)), dense(G) * dense(F));
}

BOOST_AUTO_TEST_CASE(a_core_from_a_column_of_any_size_is_unitary) {
  for (const double scale : {0.0, 1e-320, 1.0, 1e300}) {
    const ComplexCore G = core_from_column<arma::cx_double>(0, {scale, 2 * scale}, {0, -scale});
    BOOST_TEST(std::abs(dense(G)(1, 0)) == (scale == 0 ? 0 : 1 / std::sqrt(6.0)),
               boost::test_tools::tolerance(1e-14));
  }
}

BOOST_AUTO_TEST_CASE(turnover_in_both_directions_and_with_identities) {
  for (std::uint64_t seed = 0; seed < 32; ++seed) {
    Random random(seed);
    const uword middle = seed % 2 == 0 ? 1 : 3;
    std::array<ComplexCore, 3> cores = {random_core(random, 2), random_core(random, middle),
                                        random_core(random, 2)};
    for (uword i = 0; i < 3; ++i) {
      if ((seed >> (i + 1)) % 2 == 1) {
        cores[i] = {.index = cores[i].index};
      }
    }
    const std::array<ComplexCore, 3> turned = turnover(cores);
    BOOST_TEST((turned[0].index == middle && turned[1].index == 2 && turned[2].index == middle));
    check_equal(dense(turned[0]) * dense(turned[1]) * dense(turned[2]),
                dense(cores[0]) * dense(cores[1]) * dense(cores[2]));
  }
}

BOOST_AUTO_TEST_CASE(passing_through_regular_and_singular_triangles) {
  for (uword index = 0; index < 4; ++index) {
    Random random(index);
    cx_mat R = arma::trimatu(random_complex(random, 5, 5));
    R(2, 2) = R(3, 3) = 0;
    const ComplexCore G = random_core(random, index);
    cx_mat passed = R;
    const cx_mat right = dense(pass_to_right(G, passed));
    check_equal(passed * right, dense(G) * R);
    BOOST_TEST(below_subdiagonal(arma::abs(passed), 0) == 0);
    passed = R;
    const cx_mat left = dense(pass_to_left(passed, G));
    check_equal(left * passed, R * dense(G));
    BOOST_TEST(below_subdiagonal(arma::abs(passed), 0) == 0);
  }
}

BOOST_AUTO_TEST_CASE(indices_that_do_not_fit_are_refused) {
  const auto code = ErrorCode::invalid_input;
  const Core<double> first{.index = 0};
  const Core<double> third{.index = 2};
  mat X(3, 3);
  check_refusal([&] { multiply_left(third, X); }, code, {"index 2", "dimension of 3"});
  check_refusal([&] { fuse(first, third); }, code, {"same index"});
  check_refusal([&] { turnover<double>({first, third, first}); }, code, {"turnover"});
}

BOOST_AUTO_TEST_SUITE_END()
