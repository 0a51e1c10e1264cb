#include <riccati/structure/detail/wide.hpp>

#include <boost/test/unit_test.hpp>
#include <support/random.hpp>

BOOST_AUTO_TEST_SUITE(wide_test)
using namespace riccati;

// (P + δQ)(U + δV) - PU - δ(PV + QU) = δ²QV exactly, which is 2⁻⁸⁰ of the terms that cancel.
BOOST_AUTO_TEST_CASE(products_keep_twice_the_digits) {
  test::Random random(1);
  const auto whole = [&](arma::uword rows, arma::uword columns) -> arma::mat {
    return arma::round(8 * random.matrix(rows, columns));
  };
  const double delta = 0x1p-40;
  for (const arma::uword n : {1, 3, 8, 13, 70}) {
    const arma::mat P = whole(n, n + 2);
    const arma::mat Q = whole(n, n + 2);
    const arma::mat U = whole(n + 2, n);
    const arma::mat V = whole(n + 2, n);
    for (const detail::Part part : {detail::Part::all, detail::Part::lower}) {
      detail::Wide sum(arma::mat(P * U));
      const arma::mat left = (P + delta * Q).t();
      add_product(sum, -1, lapack::transpose(left), arma::mat(U + delta * V), part);
      add(sum, 1, arma::mat(delta * (P * V + Q * U)));
      sum.normalize();
      const arma::mat error = sum.high / (delta * delta) + Q * V;
      BOOST_TEST(
          arma::abs(part == detail::Part::all ? error : arma::mat(arma::trimatl(error))).max() <=
          1e-2);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
