#include <riccati/models/response.hpp>

#include <boost/test/unit_test.hpp>

#include <riccati/models/transfer_function.hpp>
#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(response_test)

using namespace riccati;
using namespace riccati::test;

BOOST_AUTO_TEST_CASE(frequency_response_matches_a_dense_solve) {
  Random random(1);
  const arma::vec frequencies{0, 0.3, 2, 25};
  for (arma::uword n = 0; n <= 20; ++n) {
    const StateSpace plant = random_system(random, n, 2, 3, n % 2 == 0 ? 0 : 0.1);
    const arma::cx_cube response =
        frequency_response(in_units(plant, random.units(n, 10)), frequencies);
    for (arma::uword k = 0; k < frequencies.n_elem; ++k) {
      const std::complex<double> s(0, frequencies[k]);
      BOOST_TEST(relative_gap(response.slice(k),
                              response_at(plant, plant.is_discrete() ? std::exp(0.1 * s) : s)) <
                 1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_roll_off_keeps_its_digits_and_a_pole_is_infinite) {
  const std::complex<double> got =
      frequency_response(transfer_function({1}, {1, 4, 6, 4, 1}), {1e5})[0];
  BOOST_TEST(std::abs(got * std::pow(std::complex(1.0, 1e5), 4) - 1.0) < 1e-12);
  BOOST_TEST(std::isinf(std::abs(frequency_response(transfer_function({1}, {1, 0}), {0.0})[0])));
}

BOOST_AUTO_TEST_CASE(slow_modes_survive_beside_very_fast_ones) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const StateSpace even = random_stable_system(random, 6, 1, 1);
    const arma::mat rates = arma::diagmat(arma::vec{1e8, 1e-8, 1, 1e-6, 1e7, 1e2});
    const StateSpace stiff{.A = rates * even.A, .B = rates * even.B, .C = even.C, .D = even.D};
    BOOST_TEST(relative_gap(frequency_response(stiff, {0.0}).slice(0), response_at(even, 0)) <
               1e-9);
  }
}

BOOST_AUTO_TEST_CASE(simulation_is_exact_at_the_samples) {
  const Trajectory step =
      simulate(transfer_function({1, 2}, {1, 1}), {.inputs = arma::ones(1, 30), .step = 0.25});
  BOOST_TEST(step.times[29] == 7.25);
  BOOST_TEST(relative_error(step.outputs, 2 - arma::exp(-step.times.t())) < 1e-14);

  const StateSpace halving{.A = arma::mat{0.5}, .dt = 1};
  const Trajectory free = simulate(halving, {.inputs = arma::mat(0, 3), .initial_state = {8.0}});
  BOOST_TEST(relative_error(free.states, {8, 4, 2}) == 0);
  check_refusal([&] { simulate(halving, {.step = 2}); }, ErrorCode::invalid_input, {"dt = 1"});
  check_refusal([&] { simulate(halving, {.inputs = arma::ones(1, 3)}); }, ErrorCode::invalid_input,
                {"inputs"});
}

BOOST_AUTO_TEST_SUITE_END()
