#include <riccati/models/poles_zeros.hpp>

#include <boost/test/unit_test.hpp>

#include <riccati/models/interconnect.hpp>
#include <riccati/models/transfer_function.hpp>
#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(poles_zeros_test)

using namespace riccati;
using namespace riccati::test;

BOOST_AUTO_TEST_CASE(roots_of_a_transfer_function_come_least_stable_first) {
  const StateSpace plant = transfer_function({1e-8, 1e-8, -6e-8}, {1, 6, 13, 20, 0});
  BOOST_TEST(relative_gap(zeros(plant), arma::cx_vec{{2, 0}, {-3, 0}}) < 1e-13);
  BOOST_TEST(relative_gap(poles(plant), arma::cx_vec{{0, 0}, {-1, 2}, {-1, -2}, {-4, 0}}) < 1e-13);
  BOOST_TEST(zeros(transfer_function({1}, {1, 3, 3, 1})).is_empty());
  BOOST_TEST(zeros({.D = arma::ones(2, 2)}).is_empty());
}

BOOST_AUTO_TEST_CASE(square_systems_lose_rank_at_their_zeros_in_any_units) {
  Random random(1);
  for (arma::uword n = 3; n <= 12; ++n) {
    StateSpace plant = random_system(random, n, 2, 2);
    const arma::uword rank = n % 3;
    plant.D = random.matrix(2, rank) * random.matrix(rank, 2);
    const arma::cx_vec found = zeros(in_units(plant, random.units(n, 8)));
    BOOST_TEST(found.n_elem == n - 2 + rank);
    for (const std::complex<double> zero : found) {
      const arma::vec gains = arma::svd(response_at(plant, zero));
      BOOST_TEST(gains[1] < 1e-9 * gains[0]);
    }
  }
}

BOOST_AUTO_TEST_CASE(tall_and_wide_systems_have_only_their_common_zeros) {
  Random random(2);
  const StateSpace factor = transfer_function({1, -2}, {1, 1});
  const StateSpace tall = random_system(random, 4, 3, 1);
  const StateSpace wide = random_system(random, 4, 1, 3);
  const arma::cx_vec two(arma::vec{2.0}, arma::vec{0.0});
  BOOST_TEST(zeros(tall).is_empty());
  BOOST_TEST(spectrum_gap(zeros(series(factor, tall)), two) < 1e-11);
  BOOST_TEST(spectrum_gap(zeros(series(wide, factor)), two) < 1e-11);
}

BOOST_AUTO_TEST_SUITE_END()
