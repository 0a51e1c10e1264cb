#include <riccati/riccati.h>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <string>
#include <support/checks.hpp>
#include <support/random.hpp>

#include <riccati/solvers/care.hpp>
#include <riccati/solvers/dare.hpp>

BOOST_AUTO_TEST_SUITE(c_api_test)
using namespace riccati;

BOOST_AUTO_TEST_CASE(matrices_are_column_major_and_match_the_cpp_calls) {
  test::Random random(5);
  const Equation e{.A = random.matrix(4, 4),
                   .B = random.matrix(4, 2),
                   .Q = random.positive_definite(4),
                   .R = random.positive_definite(2),
                   .S = 0.01 * random.matrix(4, 2)};
  for (const bool discrete : {false, true}) {
    arma::mat X(4, 4);
    arma::mat K(2, 4);
    riccati_report report;
    BOOST_TEST((discrete ? riccati_dare : riccati_care)(
                   4, 2, e.A.memptr(), e.B.memptr(), e.Q.memptr(), e.R.memptr(), e.S.memptr(),
                   X.memptr(), K.memptr(), &report) == RICCATI_OK);
    const Solution solution = discrete ? dare(e) : care(e);
    BOOST_TEST(test::relative_error(X, solution.X) < 1e-12);
    BOOST_TEST(test::relative_error(K, solution.K) < 1e-12);
    BOOST_TEST(report.error_bound < 1e-10);
    BOOST_TEST(report.weakly_stabilizing == 0);
    BOOST_TEST(report.message == "");
  }
}

BOOST_AUTO_TEST_CASE(optional_arguments_may_be_null) {
  const double one = 1;
  double X = 0;
  BOOST_TEST(riccati_dare(1, 1, &one, &one, &one, &one, nullptr, &X, nullptr, nullptr) ==
             RICCATI_OK);
  BOOST_TEST(std::abs(X - (1 + std::sqrt(5.0)) / 2) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_failure_gives_a_status_and_a_cause_and_leaves_the_outputs) {
  const double zero = 0;
  const double three = 3;
  double X = 7;
  riccati_report report;
  BOOST_TEST(riccati_care(1, 1, &three, &zero, &three, &three, nullptr, &X, nullptr, &report) ==
             RICCATI_NOT_STABILIZABLE);
  BOOST_TEST(report.status == RICCATI_NOT_STABILIZABLE);
  BOOST_TEST(std::string(report.message).find('3') != std::string::npos);
  BOOST_TEST(std::isnan(report.residual));
  for (const int n : {-1, 0, 2'000'000'000}) {
    BOOST_TEST(riccati_care(n, 1, &three, &three, &three, &three, nullptr, &X, nullptr, &report) ==
               RICCATI_INVALID_INPUT);
  }
  BOOST_TEST(riccati_care(1, 1, nullptr, &three, &three, &three, nullptr, &X, nullptr, &report) ==
             RICCATI_INVALID_INPUT);
  BOOST_TEST(X == 7);
}

BOOST_AUTO_TEST_SUITE_END()
