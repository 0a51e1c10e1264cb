#include <riccati/solvers/design/lqr.hpp>

#include <boost/test/unit_test.hpp>
#include <numbers>

#include <riccati/models/discretize.hpp>
#include <riccati/models/response.hpp>
#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(lqr_test)

using namespace riccati;
using namespace riccati::test;

StateSpace unit_mass() { return {.A = {{0, 1}, {0, 0}}, .B = arma::vec{0, 1}, .C = {{1, 0}}}; }

bool stable_with_gain(const LqrDesign& design, arma::uword input, double factor) {
  arma::mat K = design.K;
  K.row(input) *= factor;
  return is_stable({.A = design.plant.A - design.plant.B * K, .dt = design.plant.dt});
}

BOOST_AUTO_TEST_CASE(a_unit_mass_gets_the_textbook_gain_and_margins) {
  const LqrDesign design =
      lqr(unit_mass(), {.Q = {{1, 0}, {0, 0}}, .R = arma::mat{1.0}, .margins = true});
  BOOST_TEST(relative_error(design.K, {1, std::numbers::sqrt2}) < 1e-13);
  const InputMargins& margins = design.margins.at(0);
  const double crossover = std::sqrt(1 + std::numbers::sqrt2);
  BOOST_TEST(margins.gain_lower == 0);
  BOOST_TEST(std::isinf(margins.gain_upper));
  BOOST_TEST(std::abs(margins.crossover.value() - crossover) < 1e-12);
  BOOST_TEST(std::abs(margins.phase_degrees * std::numbers::pi / 180 -
                      std::atan(std::numbers::sqrt2 * crossover)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(margins_are_where_the_loop_loses_stability) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const arma::uword n = random.integer(2, 8);
    const StateSpace plant = random_system(random, n, 1, 2, trial % 2 == 0 ? 0 : 0.1);
    const LqrDesign design =
        lqr(plant, {.Q = random.positive_definite(n), .R = arma::eye(2, 2), .margins = true});
    for (arma::uword i = 0; i < 2; ++i) {
      const InputMargins& margins = design.margins.at(i);
      BOOST_TEST(stable_with_gain(design, i, margins.gain_lower + 1e-6));
      BOOST_TEST(
          (margins.gain_lower == 0 || !stable_with_gain(design, i, margins.gain_lower - 1e-6)));
      if (plant.is_discrete()) {
        BOOST_TEST(stable_with_gain(design, i, margins.gain_upper * (1 - 1e-6)));
        BOOST_TEST(!stable_with_gain(design, i, margins.gain_upper * (1 + 1e-6)));
      } else {  // Kalman's guarantee for a diagonal R.
        BOOST_TEST((margins.gain_lower <= 0.5 && std::isinf(margins.gain_upper) &&
                    margins.phase_degrees >= 60));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_sampled_design_predicts_the_continuous_cost) {
  Random random(2);
  const StateSpace plant = random_system(random, 3, 1, 2);
  const arma::mat W = random.positive_definite(5);
  const LqrDesign design =
      lqr(with_descriptor(plant, random.positive_definite(3)), {.Q = W.submat(0, 0, 2, 2),
                                                                .R = W.submat(3, 3, 4, 4),
                                                                .S = W.submat(0, 3, 2, 4),
                                                                .sample_time = 0.5});
  // Simpson's rule over one sample: the cost paid is the fall of x'Xx.
  const arma::vec x = random.matrix(3, 1);
  const arma::mat inputs = arma::repmat(arma::mat(-design.K * x), 1, 401);
  const arma::mat path = arma::join_cols(
      simulate(plant, {.inputs = inputs, .initial_state = x, .step = 0.5 / 400}).states, inputs);
  double paid = 0;
  for (arma::uword k = 0; k <= 400; ++k) {
    paid += (k % 400 == 0 ? 1 : (k % 2 == 1 ? 4 : 2)) * arma::dot(path.col(k), W * path.col(k)) *
            0.5 / 1200;
  }
  const arma::vec next = path.submat(0, 400, 2, 400);
  BOOST_TEST(std::abs(arma::dot(x, design.X * x) - arma::dot(next, design.X * next) - paid) <
             1e-10 * paid);
  BOOST_TEST(design.plant.dt == 0.5);
}

BOOST_AUTO_TEST_CASE(an_output_weight_costs_what_the_outputs_do) {
  Random random(4);
  const StateSpace plant = random_system(random, 4, 3, 2, 0.1);
  const arma::mat Qy = random.positive_definite(3);
  const LqrDesign design = lqr(plant, {.R = arma::eye(2, 2), .Qy = Qy});
  const arma::mat A = plant.A - plant.B * design.K;
  const arma::mat C = plant.C - plant.D * design.K;
  BOOST_TEST(relative_error(A.t() * design.X * A + C.t() * Qy * C + design.K.t() * design.K,
                            design.X) < 1e-12);
}

BOOST_AUTO_TEST_CASE(fast_sampling_approaches_the_continuous_design) {
  LqrProblem cost{.Q = arma::eye(2, 2), .R = arma::mat{0.1}, .Qi = arma::mat{3.0}};
  const arma::mat continuous = lqr(unit_mass(), cost).K;
  cost.sample_time = 1e-5;
  BOOST_TEST(relative_error(lqr(unit_mass(), cost).K, continuous) < 1e-4);
}

BOOST_AUTO_TEST_CASE(integral_action_removes_the_steady_error) {
  Random random(3);
  for (const double dt : {0.0, 0.1}) {
    const LqrDesign design =
        lqr(random_system(random, 4, 2, 2, dt),
            {.Q = arma::eye(4, 4), .R = arma::eye(2, 2), .Qi = arma::eye(2, 2)});
    const StateSpace& model = design.plant;
    const StateSpace loop{
        .A = model.A - model.B * design.K,
        .B = arma::join_cols(arma::zeros(4, 2), (dt > 0 ? dt : 1) * arma::eye(2, 2)),
        .C = model.C - model.D * design.K,
        .dt = dt};
    BOOST_TEST(is_stable(loop));
    BOOST_TEST(relative_error(arma::real(response_at(loop, dt > 0 ? 1 : 0)), arma::eye(2, 2)) <
               1e-11);
    BOOST_TEST(model.states.at(5) == "integral of output 2");
  }
}

BOOST_AUTO_TEST_CASE(refusals_name_the_cause) {
  const arma::mat I = arma::eye(2, 2);
  const arma::mat one{1.0};
  StateSpace plant = unit_mass();
  check_refusal([&] { lqr(plant, {.Q = one, .R = one}); }, ErrorCode::invalid_input, {"Q is 1×1"});
  check_refusal([&] { lqr({.A = I}, {.Q = I, .R = one}); }, ErrorCode::invalid_input,
                {"B is missing"});
  check_refusal([&] { lqr(discretize(plant, 1), {.Q = I, .R = one, .sample_time = 1}); },
                ErrorCode::invalid_input, {"continuous"});
  plant.C = I;
  check_refusal([&] { lqr(plant, {.Q = I, .R = one, .Qi = I}); }, ErrorCode::not_stabilizable,
                {"as many inputs"});
}

BOOST_AUTO_TEST_SUITE_END()
