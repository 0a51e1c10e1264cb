#include <riccati/solvers/design/kalman.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(kalman_test)

using namespace riccati;
using namespace riccati::test;

BOOST_AUTO_TEST_CASE(p_is_the_covariance_that_the_gain_produces) {
  Random random(1);
  for (arma::uword n = 1; n <= 12; ++n) {
    const arma::mat E = random.positive_definite(n) * random.orthogonal(n);
    const StateSpace plant =
        with_descriptor(random_system(random, n, 2, 1, n % 2 == 0 ? 0 : 0.1), E);
    const arma::mat W = random.positive_definite(5);
    const arma::mat G = random.matrix(n, 3);
    const KalmanDesign design = kalman(
        plant,
        {.Q = W.submat(0, 0, 2, 2), .R = W.submat(3, 3, 4, 4), .G = G, .S = W.submat(0, 3, 2, 4)});
    const arma::mat& P = design.P;
    const arma::mat F = plant.A - design.L * plant.C;
    const arma::mat N = arma::join_rows(G, -design.L);
    const arma::mat drift = plant.is_discrete() ? arma::mat(E * P * E.t() - F * P * F.t())
                                                : arma::mat(-F * P * E.t() - E * P * F.t());
    BOOST_TEST(relative_error(drift, N * W * N.t()) < 1e-10);
    BOOST_TEST(is_stable({.A = arma::solve(E, F), .dt = plant.dt}));
    if (plant.is_discrete()) {
      BOOST_TEST(relative_error(design.M * (plant.C * P * plant.C.t() + W.submat(3, 3, 4, 4)),
                                P * plant.C.t()) < 1e-11);
    } else {
      BOOST_TEST(design.M.is_empty());
    }
  }
}

BOOST_AUTO_TEST_CASE(sampling_gives_the_white_acceleration_model) {
  const double T = 0.4;
  const KalmanDesign sampled = kalman(
      {.A = {{0, 2}, {0, 0}}, .C = {{1, 0}}, .E = 2 * arma::eye(2, 2)}, {.Q = arma::mat{1.0},
                                                                         .R = arma::mat{0.5},
                                                                         .G = arma::vec{0, 2},
                                                                         .S = arma::mat{0.1},
                                                                         .sample_time = T});
  const KalmanDesign known = kalman({.A = {{1, T}, {0, 1}}, .C = {{1, 0}}, .dt = T},
                                    {.Q = {{T * T * T / 3, T * T / 2}, {T * T / 2, T}},
                                     .R = arma::mat{0.5 / T},
                                     .S = arma::vec{0.05 * T, 0.1}});
  BOOST_TEST(relative_error(sampled.P, known.P) < 1e-12);
  BOOST_TEST(relative_error(sampled.L, known.L) < 1e-12);
}

BOOST_AUTO_TEST_CASE(an_unseen_unstable_mode_is_named) {
  const StateSpace plant{.A = {{3, 0}, {0, -1}}, .C = {{0, 1}}, .states = {"tilt", "speed"}};
  check_refusal([&] { kalman(plant, {.Q = arma::eye(2, 2), .R = arma::mat{1.0}}); },
                ErrorCode::not_detectable, {"3", "tilt"});
  check_refusal(
      [&] {
        kalman(plant, {.Q = arma::eye(2, 2), .R = arma::mat{1.0}, .G = arma::vec{1, 1}});
      },
      ErrorCode::invalid_input, {"column of G"});
}

BOOST_AUTO_TEST_SUITE_END()
