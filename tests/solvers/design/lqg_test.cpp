#include <riccati/solvers/design/lqg.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(lqg_test)

using namespace riccati;
using namespace riccati::test;

LqgProblem unit_weights(arma::uword n) {
  return {.regulator = {.Q = arma::eye(n, n), .R = arma::eye(2, 2)},
          .filter = {.Q = arma::eye(n, n), .R = arma::eye(2, 2)}};
}

BOOST_AUTO_TEST_CASE(the_poles_separate_and_integral_action_tracks) {
  Random random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const StateSpace plant = with_descriptor(
        random_system(random, 4, 2, 2, trial % 3 == 1 ? 0.5 : 0), random.positive_definite(4));
    LqgProblem problem = unit_weights(4);
    problem.filter.sample_time = trial % 3 == 2 ? 0.5 : 0;
    if (trial % 2 == 1) {
      problem.regulator.Qi = arma::eye(2, 2);
    }
    const LqgDesign design = lqg(plant, problem, {.poles = true});
    BOOST_TEST(spectrum_gap(design.poles,
                            arma::join_cols(design.regulator.poles, design.filter.poles)) < 1e-7);
    if (trial % 2 == 1) {
      const std::complex<double> slow(design.controller.is_discrete() ? 1 : 0, 1e-8);
      const arma::cx_mat loop =
          response_at(design.filter.plant, slow) * response_at(design.controller, slow);
      const arma::cx_mat I(2, 2, arma::fill::eye);
      BOOST_TEST(relative_gap(arma::solve(arma::cx_mat(I - loop.head_cols(2)), loop.tail_cols(2)),
                              I) < 1e-5);
    }
  }
}

BOOST_AUTO_TEST_CASE(errors_point_at_the_part) {
  Random random(2);
  const StateSpace plant = random_system(random, 3, 2, 2);
  LqgProblem problem = unit_weights(3);
  problem.filter.R = arma::eye(3, 3);
  BOOST_CHECK_EXCEPTION(lqg(plant, problem), Error,
                        [](const Error& error) { return error.where() == "/filter/R"; });
  problem.regulator.sample_time = 1;
  problem.filter.sample_time = 2;
  check_refusal([&] { lqg(plant, problem); }, ErrorCode::invalid_input, {"one sample_time"});
}

BOOST_AUTO_TEST_SUITE_END()
