#include <riccati/models/transfer_function.hpp>

#include <boost/test/unit_test.hpp>

#include <riccati/models/interconnect.hpp>
#include <riccati/models/poles_zeros.hpp>
#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(transfer_function_test)

using namespace riccati;
using namespace riccati::test;
using Complex = std::complex<double>;

arma::vec from_roots(const arma::vec& roots) {
  arma::vec polynomial{1};
  for (const double root : roots) {
    polynomial = arma::conv(polynomial, arma::vec{1, -root});
  }
  return polynomial;
}

Complex value_of(const arma::vec& polynomial, Complex s) {
  Complex value = 0;
  for (const double coefficient : polynomial) {
    value = value * s + coefficient;
  }
  return value;
}

void check_realises(const TransferMatrix& transfer, arma::uword order, Complex s) {
  const StateSpace system = to_state_space(transfer);
  BOOST_TEST(system.A.n_rows == order);
  const arma::cx_mat response = response_at(system, s);
  for (arma::uword i = 0; i < response.n_rows; ++i) {
    for (arma::uword j = 0; j < response.n_cols; ++j) {
      const Rational& entry = transfer.entries[i][j];
      const Complex want = value_of(entry.num, s) / value_of(entry.den, s);
      BOOST_TEST(std::abs(response(i, j) - want) <= 1e-10 * std::abs(want));
    }
  }
}

BOOST_AUTO_TEST_CASE(common_factors_cancel_and_near_ones_stay) {
  check_realises({{{{from_roots({1, -3}), from_roots({1, -2, -5})}}}}, 2, {0.3, 1});
  check_realises({{{{from_roots({1 + 1e-7}), from_roots({1, -2})}}}}, 2, {0.3, 1});
  check_realises({{{{from_roots({0, -0.1}), from_roots({0, 0, -0.1, -7})}}}}, 2, {0.3, 1});
  check_realises({{{{{0.3, 0.6}, {0.1, 0.2}}}}}, 0, {0.3, 1});
  check_realises({{{{{0, 0, 5}, {0, 2}}}}}, 0, {0.3, 1});
}

BOOST_AUTO_TEST_CASE(stiff_and_high_order_functions_keep_every_pole) {
  check_realises({{{{{1e-9}, from_roots({-1e-5, -1e-2, -10, -1e4, -1e6})}}}}, 5, {0, 1e-5});
  check_realises({{{{from_roots({-2e-4, -300}), from_roots({-1e-4, -1, -1e5})}}}}, 3, {0, 1e-4});
  check_realises({{{{{1}, from_roots(-arma::regspace(1, 15))}}}}, 15, {0, 2});
  check_realises({{{{{1}, from_roots(arma::zeros(8))}}}}, 8, {0, 2});
  check_realises({{{{{1e-6, 1e-6}, from_roots({1, 0.999, 0.99})}}}, 0.001}, 3, {0.9, 0.3});
}

BOOST_AUTO_TEST_CASE(a_matrix_gets_its_mcmillan_degree) {
  const arma::vec lag{75, 1};
  check_realises({{{{{87.8}, lag}, {{-86.4}, lag}}, {{{108.2}, lag}, {{-109.6}, lag}}}}, 2,
                 {0, 0.1});
  check_realises({{{{{1}, {1, -1}}, {{2}, {1, -1}}}, {{{3}, {1, -1}}, {{6}, {1, -1}}}}}, 1, {0, 1});
  check_realises({{{{{1}, {1, 0}}, {{1}, {1, 1, 0}}, {{0}, {1, 4}}}}}, 2, {0, 1});
  Random random(1);
  for (arma::uword degree = 1; degree <= 7; ++degree) {
    const arma::vec den = from_roots(-random.units(degree, 2));
    TransferMatrix row{.entries = {{}}};
    for (int j = 0; j < 3; ++j) {
      row.entries[0].push_back({.num = random.matrix(degree, 1), .den = den});
    }
    check_realises(row, degree, {0.1, 0.5});
  }
}

BOOST_AUTO_TEST_CASE(a_common_denominator_is_realised_once) {
  Random random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const arma::uword n = 1 + trial % 8;
    const arma::vec roots = -arma::logspace(-1, 1, n) % random.units(n, 0.1);
    const Rational none{.num = arma::zeros(n), .den = from_roots(roots)};
    TransferMatrix transfer{.entries = {{none, none}, {none, none}}};
    for (arma::uword k = 0; k < n; ++k) {  // A residue of rank one at each pole.
      arma::vec others = roots;
      others.shed_row(k);
      const arma::mat residue = random.matrix(2, 1) * random.matrix(1, 2);
      for (arma::uword at = 0; at < 4; ++at) {
        transfer.entries[at % 2][at / 2].num += residue[at] * from_roots(others);
      }
    }
    check_realises(transfer, n, {0.1, 0.5});
  }
}

BOOST_AUTO_TEST_CASE(hidden_modes_are_removed_in_any_units) {
  Random random(2);
  for (arma::uword n = 1; n <= 8; ++n) {
    const StateSpace system = random_system(random, n, 2, 2);
    const StateSpace twice = in_units(parallel(system, system), random.units(2 * n, 8));
    const StateSpace reduced = minimal_realization(twice);
    BOOST_TEST(spectrum_gap(poles(reduced), poles(system)) < 1e-9);
    BOOST_TEST(relative_gap(response_at(reduced, {1, 2}), 2.0 * response_at(system, {1, 2})) <
               1e-10);
  }
}

BOOST_AUTO_TEST_CASE(bad_coefficients_are_named) {
  const auto invalid = ErrorCode::invalid_input;
  check_refusal([] { transfer_function({1, 0, 0}, {1, 1}); }, invalid, {"improper"});
  check_refusal([] { transfer_function({1}, {0, 0}); }, invalid, {"den"});
  check_refusal([] { transfer_function({arma::datum::nan}, {1}); }, invalid, {"num", "NaN"});
  check_refusal([] { transfer_function({1}, {1, 1}, -1); }, invalid, {"dt"});
  check_refusal([] { to_state_space({}); }, invalid, {"num"});
}

BOOST_AUTO_TEST_SUITE_END()
