#include <riccati/structure/balance.hpp>

#include <boost/test/unit_test.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(balance_test)
using namespace riccati;
using namespace riccati::test;

double norm_in_units(const arma::mat& A, const arma::mat& G, const arma::mat& Q,
                     const arma::vec& d) {
  return size_of(
      blocks(A % ((1 / d) * d.t()), G / (d * d.t()), Q % (d * d.t()), A % ((1 / d) * d.t())));
}

BOOST_AUTO_TEST_CASE(mixed_units_are_undone_by_powers_of_two) {
  Random random(1);
  for (const arma::uword n : half_orders) {
    const arma::mat A = random.matrix(n, n);
    const arma::mat G = random.symmetric(n);
    const arma::mat Q = random.symmetric(n);
    const arma::vec units = random.units(n, 40);
    const arma::vec d = hamiltonian_balance(A % ((1 / units) * units.t()), G / (units * units.t()),
                                            Q % (units * units.t()));
    BOOST_TEST(arma::all(d == arma::exp2(arma::round(arma::log2(d)))));
    BOOST_TEST(norm_in_units(A, G, Q, d % units) <= 3 * norm_in_units(A, G, Q, arma::ones(n)));
  }
}

BOOST_AUTO_TEST_CASE(unweighted_states_stay_coupled) {
  for (const double unit : {1e-12, 1e12}) {
    const arma::mat A = {{0, unit, 0}, {0, 0, unit}, {0, 0, -1}};
    const arma::mat weight = arma::diagmat(arma::vec{0, 0, 1});
    const arma::vec d = hamiltonian_balance(A, weight, weight);
    for (const arma::uword i : {0, 1}) {
      BOOST_TEST(std::abs(std::log2(unit * d[i + 1] / d[i])) <= 2);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
