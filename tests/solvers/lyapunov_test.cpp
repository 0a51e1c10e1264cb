#include <riccati/solvers/lyapunov.hpp>

#include <boost/test/unit_test.hpp>
#include <support/checks.hpp>
#include <support/random.hpp>

#include <riccati/solvers/detail/lyapunov/bartels_stewart.hpp>

BOOST_AUTO_TEST_SUITE(lyapunov_test)
using namespace riccati;
using namespace riccati::test;

// Whole numbers make Q exact. A is not stable, and has complex eigenvalues.
BOOST_AUTO_TEST_CASE(known_solutions_with_and_without_e) {
  Random random(1);
  for (const arma::uword n : {1, 2, 3, 5, 12, 13, 14, 25, 60, 130}) {
    const arma::mat A = arma::round(64 * random.matrix(n, n)) / 64;
    const arma::mat X = arma::round(8 * random.symmetric(n)) + arma::eye(n, n) / 2;
    for (const arma::mat& given :
         {arma::mat(), arma::mat(arma::round(64 * random.matrix(n, n)) / 32)}) {
      const arma::mat E = given.is_empty() ? arma::mat(arma::eye(n, n)) : given;
      for (const LyapunovSolution& solution :
           {lyap({.A = A, .Q = -A * X * E.t() - E * X * A.t(), .E = given}, {.condition = true}),
            dlyap({.A = A, .Q = E * X * E.t() - A * X * A.t(), .E = given}, {.condition = true})}) {
        BOOST_TEST_CONTEXT("order " << n << (given.is_empty() ? "" : " with E")) {
          BOOST_TEST(solution.X.is_symmetric());
          BOOST_TEST(relative_error(solution.X, X) <= solution.error_bound);
          BOOST_TEST(solution.error_bound <= 1e-12);
          BOOST_TEST(solution.residual <= 4 * eps);
          BOOST_TEST(solution.condition.value_or(0) >= 1);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(state_units_change_nothing) {
  Random random(2);
  const arma::mat A = random.matrix(9, 9) / 4 - arma::eye(9, 9);
  const arma::mat Q = random.positive_definite(9);
  const arma::vec units = arma::exp2(arma::round(arma::log2(random.units(9, 16))));
  const arma::mat both = units * units.t();
  const arma::mat X = lyap({.A = A % (units * (1 / units).t()), .Q = Q % both}).X;
  BOOST_TEST(relative_error(X / both, lyap({.A = A, .Q = Q}).X) <= 1e-12);
}

BOOST_AUTO_TEST_CASE(a_column_of_rounding_errors_does_not_spoil_a_correction) {
  Random random(4);
  arma::mat A = random.matrix(8, 8) / 4;
  A.col(3) *= 1e-17;
  const arma::mat C = random.symmetric(8);
  for (const arma::mat& loop : {A, arma::mat(A.t())}) {
    const arma::mat X = detail::BartelsStewart(loop, {}, detail::Time::discrete).solve(C);
    BOOST_TEST(relative_error(X - loop.t() * X * loop, C) <= 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(a_singular_equation_names_its_eigenvalues) {
  const arma::mat I = arma::eye(2, 2);
  check_refusal(
      [&] {
        lyap({.A = {{0, 3}, {-3, 0}}, .Q = I});
      },
      ErrorCode::no_finite_solution, {"±3i"});
  check_refusal(
      [&] {
        lyap({.A = {{2, 1}, {0, -2}}, .Q = I});
      },
      ErrorCode::no_finite_solution, {"-2", "sum"});
  check_refusal(
      [&] {
        dlyap({.A = {{4, 1}, {0, 0.25}}, .Q = I});
      },
      ErrorCode::no_finite_solution, {"0.25", "product"});
  check_refusal([&] { lyap({.A = -I, .Q = arma::eye(3, 3)}); }, ErrorCode::invalid_input, {"Q"});
}

BOOST_AUTO_TEST_CASE(a_marginal_mode_that_rounding_moved_is_refused_too) {
  Random random(3);
  for (arma::uword n = 2; n < 30; ++n) {
    const arma::mat U = random.orthogonal(n);
    arma::mat T = arma::trimatu(random.matrix(n, n), 1) / 4 - arma::eye(n, n) / 2;
    T(0, 0) = 0;
    check_refusal([&] { lyap({.A = U * T * U.t(), .Q = arma::eye(n, n)}); },
                  ErrorCode::no_finite_solution);
    T(0, 0) = 1;
    check_refusal([&] { dlyap({.A = U * T * U.t(), .Q = arma::eye(n, n)}); },
                  ErrorCode::no_finite_solution);
  }
}

BOOST_AUTO_TEST_SUITE_END()
