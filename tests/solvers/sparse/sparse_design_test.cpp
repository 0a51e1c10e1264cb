#include <riccati/solvers/sparse/sparse_design.hpp>

#include <boost/test/unit_test.hpp>

#include <riccati/solvers/sparse/detail/weight_factor.hpp>
#include <support/checks.hpp>
#include <support/structured.hpp>

#include "plants.hpp"

BOOST_AUTO_TEST_SUITE(sparse_design_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

SparsePlant plant_of(const SparseEquation& equation) {
  return {.A = equation.A, .E = equation.E, .B = equation.B, .C = equation.C};
}

BOOST_AUTO_TEST_CASE(weights_on_states_and_on_outputs_are_the_same_cost) {
  SparseEquation equation = heat_equation(8, true);
  const mat Qy = Random(1).positive_definite(3);
  const SparsePlant plant = plant_of(equation);
  const arma::sp_mat Q(mat(plant.C.t() * Qy * plant.C));
  equation.C = arma::chol(Qy) * plant.C;
  const mat K = low_rank_care(equation).K;
  BOOST_TEST(relative_error(sparse_lqr(plant, {.Qy = Qy, .R = equation.R}).K, K) < 1e-8);
  BOOST_TEST(relative_error(sparse_lqr(plant, {.Q = Q, .R = equation.R}).K, K) < 1e-8);
  BOOST_TEST(relative_error(sparse_lqr(plant, {.Q = Q, .Qy = Qy, .R = 2 * equation.R}).K, K) <
             1e-8);
}

BOOST_AUTO_TEST_CASE(a_diagonal_weight_keeps_its_small_entries) {
  arma::sp_mat Q(1000, 1000);
  Q(3, 3) = 1e20;
  Q(900, 900) = 1e-20;
  const mat F = detail::weight_factor(Q, "Q");
  BOOST_TEST_REQUIRE(F.n_cols == 2);
  BOOST_TEST(std::abs(arma::norm(F.row(900)) / 1e-10 - 1) < 4 * eps);
}

BOOST_AUTO_TEST_CASE(unsuitable_weights_are_refused) {
  const SparseEquation equation = heat_equation(17, false);
  const auto refuses = [&](const arma::sp_mat& Q, std::string_view words) {
    check_refusal([&] { sparse_lqr(plant_of(equation), {.Q = Q, .R = equation.R}); },
                  ErrorCode::invalid_input, {words});
  };
  const auto in_corner = [](const mat& corner) {
    return arma::sp_mat(mat(arma::resize(corner, 289, 289)));
  };
  refuses({}, "weights no state");
  refuses(arma::speye(289, 289), "rank above 256");
  refuses(in_corner({{1, 0}, {0, -1}}), "semidefinite");
  refuses(in_corner({{1, 2}, {2, 1}}), "semidefinite");
  refuses(in_corner({{1, 0.5}, {0, 1}}), "symmetric");
}

BOOST_AUTO_TEST_CASE(the_filter_solves_its_own_equation) {
  SparseEquation equation = heat_equation(8, true);
  equation.E += tridiagonal(64, 0.05, 0, -0.02);
  Random random(1);
  const mat joint = random.positive_definite(5);
  const mat Q = joint.submat(0, 0, 1, 1);
  const mat S = joint.submat(0, 2, 1, 4);
  const mat R = joint.submat(2, 2, 4, 4);
  const mat& G = equation.B;
  const SparseKalmanDesign design = sparse_kalman(
      plant_of(equation), {.Q = arma::sp_mat(Q), .R = R, .G = arma::sp_mat(G), .S = S});
  const mat EP = mat(equation.E) * design.Z * design.Z.t();
  const mat half = mat(equation.A) * EP.t();
  BOOST_TEST(relative_error(design.L * R, EP * equation.C.t() + G * S) < 1e-9);
  BOOST_TEST(relative_error(design.L * R * design.L.t() - half - half.t(), G * Q * G.t()) < 1e-10);
  BOOST_TEST(design.stability_verified);
}

BOOST_AUTO_TEST_CASE(the_filter_is_refused_in_its_own_terms) {
  const SparsePlant plant{.A = arma::sp_mat(mat{{2, 0}, {0, -1}}), .C = mat{{0, 1}}};
  check_refusal([&] { sparse_kalman(plant, {.Q = arma::speye(2, 2), .R = arma::eye(1, 1)}); },
                ErrorCode::not_detectable, {"mode at 2", "sensor"});
}

BOOST_AUTO_TEST_SUITE_END()
