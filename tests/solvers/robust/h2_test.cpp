#include <riccati/solvers/robust/h2.hpp>

#include <boost/test/unit_test.hpp>
#include <numbers>

#include <riccati/models/interconnect.hpp>
#include <riccati/solvers/robust/norm.hpp>
#include <support/checks.hpp>

#include "plants.hpp"

BOOST_AUTO_TEST_SUITE(h2_test)

using namespace riccati;
using namespace riccati::test;

StateSpace noisy_integrator() {
  return {.A = arma::mat{0.0},
          .B = {{1, 0, 1}},
          .C = arma::vec{1, 0, 1},
          .D = {{0, 0, 0}, {0, 0, 1}, {0, 1, 0}}};
}

BOOST_AUTO_TEST_CASE(an_integrator_gets_the_textbook_controller) {
  const H2Design design = h2(noisy_integrator(), {.nmeas = 1, .ncon = 1});
  BOOST_TEST(std::abs(design.h2_norm - std::numbers::sqrt2) < 1e-13);
  BOOST_TEST(std::abs(response_at(design.controller, 1)[0] + 1.0 / 3) < 1e-13);
}

BOOST_AUTO_TEST_CASE(no_nearby_controller_does_better) {
  Random random(1);
  for (int trial = 0; trial < 84; ++trial) {
    DesignCase problem = random_case(random, families[trial % 7], trial % 2 == 1);
    StateSpace& plant = problem.plant;
    if (!plant.is_discrete()) {
      plant.D
          .submat(0, 0, plant.D.n_rows - problem.channels.nmeas - 1,
                  plant.D.n_cols - problem.channels.ncon - 1)
          .zeros();
    }
    const H2Design design =
        h2(plant, {.nmeas = problem.channels.nmeas, .ncon = problem.channels.ncon});
    BOOST_TEST(design.warnings.empty());
    // At a minimum, a change and its opposite both raise the norm.
    StateSpace change = design.controller;
    for (arma::mat* part : {&change.B, &change.C, &change.D}) {
      *part %= 1e-4 * random.matrix(part->n_rows, part->n_cols);
    }
    for (const double sign : {1.0, -1.0}) {
      StateSpace other = design.controller;
      other.B += sign * change.B;
      other.C += sign * change.C;
      other.D += sign * change.D;
      BOOST_TEST(h2_norm(lower_lft(plant, other)) >= design.h2_norm * (1 - 1e-9));
    }
  }
}

BOOST_AUTO_TEST_CASE(feedthrough_is_cancelled_or_explained) {
  StateSpace plant = noisy_integrator();
  plant.D(1, 1) = 0.5;
  const H2Design design = h2(plant, {.nmeas = 1, .ncon = 1});
  BOOST_TEST(design.controller.D[0] == -0.5);
  BOOST_TEST(std::abs(h2_norm(lower_lft(plant, design.controller)) / design.h2_norm - 1) < 1e-12);
  plant.D(2, 2) = 2;
  check_refusal([&] { h2(plant, {.nmeas = 1, .ncon = 1}); }, ErrorCode::assumption_violated,
                {"D22"});
  plant.D(0, 0) = 1;
  check_refusal([&] { h2(plant, {.nmeas = 1, .ncon = 1}); }, ErrorCode::assumption_violated,
                {"D11", "infinite"});
}

BOOST_AUTO_TEST_CASE(a_free_control_leaves_only_the_estimation_error) {
  StateSpace plant = noisy_integrator();
  plant.D(1, 2) = 0;
  const H2Design design = h2(plant, {.nmeas = 1, .ncon = 1});
  BOOST_TEST((design.h2_norm >= 1 && design.h2_norm < 1.003));
  BOOST_TEST(design.warnings.at(0).find("D12") != std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
