#include <riccati/models/interconnect.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/systems.hpp>

BOOST_AUTO_TEST_SUITE(interconnect_test)

using namespace riccati;
using namespace riccati::test;

BOOST_AUTO_TEST_CASE(connections_match_the_algebra_of_responses) {
  Random random(1);
  const std::complex<double> s(0.4, 1.7);
  const arma::cx_mat I(2, 2, arma::fill::eye);
  for (arma::uword n = 0; n <= 5; ++n) {
    const StateSpace G =
        with_descriptor(random_system(random, 3, 2, 3, 0.1), random.positive_definite(3));
    const StateSpace H = random_system(random, n, 3, 2, n == 0 ? 0 : 0.1);
    const StateSpace P = random_system(random, 4, 3, 5, 0.1);
    const arma::cx_mat g = response_at(G, s);
    const arma::cx_mat h = response_at(H, s);
    const arma::cx_mat p = response_at(P, s);

    BOOST_TEST(series(H, G).dt == 0.1);
    BOOST_TEST(relative_gap(response_at(series(G, H), s), h * g) < 1e-13);
    BOOST_TEST(relative_gap(response_at(parallel(H, H), s), 2.0 * h) < 1e-13);
    BOOST_TEST(relative_gap((I + g * h) * response_at(feedback(G, H), s), g) < 1e-11);
    const arma::cx_mat y =
        arma::solve(arma::cx_mat(I - p.submat(1, 2, 2, 4) * h), p.submat(1, 0, 2, 1));
    const arma::cx_mat z = p.submat(0, 0, 0, 1) + p.submat(0, 2, 0, 4) * h * y;
    BOOST_TEST(relative_gap(response_at(lower_lft(P, H), s), z) < 1e-11);
  }
}

BOOST_AUTO_TEST_CASE(misfits_are_refused) {
  Random random(2);
  const StateSpace G = random_system(random, 2, 2, 3);
  const StateSpace sampled = random_system(random, 2, 3, 2, 0.1);
  const auto invalid = ErrorCode::invalid_input;
  check_refusal([&] { series(G, G); }, invalid, {"2×3"});
  check_refusal([&] { parallel(G, sampled); }, invalid, {"same size"});
  check_refusal([&] { feedback(G, sampled); }, invalid, {"dt = 0.1"});
  check_refusal([&] { lower_lft(G, {.D = arma::ones(3, 2)}); }, invalid, {"open"});
  check_refusal([] { feedback({.D = arma::mat{1.0}}, {.D = arma::mat{-1.0}}); }, invalid,
                {"well posed"});
}

BOOST_AUTO_TEST_SUITE_END()
