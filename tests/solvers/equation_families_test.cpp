// Defining properties on seeded families, for both equations and every method.

#include <boost/test/unit_test.hpp>
#include <future>
#include <support/checks.hpp>
#include <support/equations.hpp>

BOOST_AUTO_TEST_SUITE(equation_families_test)
using namespace riccati;
using namespace riccati::test;

constexpr std::array every_method = {Method::doubling, Method::schur, Method::lagrangian};

template <typename Check>
void for_each_problem(std::uint64_t seed, arma::uword largest, arma::uword stride, Check check) {
  Random random(seed);
  for (const bool discrete : {false, true}) {
    for (arma::uword n = 1; n <= largest; n += stride) {
      BOOST_TEST_CONTEXT((discrete ? "dare" : "care") << " of order " << n) {
        check(random, random_equation(random, n, discrete), discrete);
      }
    }
  }
}

void check_every_method(const Equation& equation, bool discrete) {
  const arma::mat exact = solve(equation, discrete, {.tolerance = 1e-16}).X;
  for (const Method method : every_method) {
    const Solution solution = solve(equation, discrete, {.method = method});
    BOOST_TEST(to_string(solution.method) == to_string(method));
    check_stabilizing(equation, discrete, solution);
    BOOST_TEST(relative_error(solution.X, exact) <= solution.error_bound.value_or(0) + eps);
  }
}

BOOST_AUTO_TEST_CASE(orders_1_to_60) {
  for_each_problem(1, 60, 1, [](Random&, const Equation& equation, bool discrete) {
    check_every_method(equation, discrete);
  });
}

BOOST_AUTO_TEST_CASE(cross_terms_and_descriptors) {
  for_each_problem(2, 40, 3, [](Random& random, Equation equation, bool discrete) {
    const arma::mat F = random.matrix(equation.B.n_cols, equation.A.n_rows);
    equation.A += equation.B * F;
    equation.S = F.t() * equation.R;
    equation.Q = arma::symmatu(equation.Q + equation.S * F);
    check_every_method(equation, discrete);
    equation.E = random.orthogonal(F.n_cols) * arma::diagmat(random.units(F.n_cols, 2)) *
                 random.orthogonal(F.n_cols);
    equation.A = equation.E * equation.A;
    equation.B = equation.E * equation.B;
    check_every_method(equation, discrete);
  });
}

BOOST_AUTO_TEST_CASE(weights_of_low_rank) {
  for_each_problem(3, 60, 7, [](Random& random, Equation equation, bool discrete) {
    const arma::mat C = random.matrix(equation.B.n_cols, equation.A.n_rows);
    equation.Q = C.t() * C;
    check_every_method(equation, discrete);
  });
}

BOOST_AUTO_TEST_CASE(state_units_change_nothing) {
  for_each_problem(4, 60, 4, [](Random& random, const Equation& equation, bool discrete) {
    // Powers of two leave the equation exactly the same.
    const arma::vec units =
        arma::exp2(arma::round(arma::log2(random.units(equation.A.n_rows, 16))));
    const Solution plain = solve(equation, discrete, {.tolerance = 1e-16});
    for (const Method method : every_method) {
      const Solution mixed = solve(in_units(equation, units), discrete, {.method = method});
      BOOST_TEST(relative_error(mixed.X / (units * units.t()), plain.X) <= 1e-12);
      BOOST_TEST(relative_error(mixed.K * arma::diagmat(1 / units), plain.K) <= 1e-11);
    }
  });
}

BOOST_AUTO_TEST_CASE(g_stands_for_b_and_r) {
  for_each_problem(5, 30, 4, [](Random& random, Equation equation, bool discrete) {
    const arma::uword n = equation.A.n_rows;
    equation.B = arma::round(4 * equation.B) + arma::eye(arma::size(equation.B)) / 2;
    equation.R.eye();
    equation.E = n % 8 == 1 ? arma::mat() : random.positive_definite(n);
    const Equation by_G{
        .A = equation.A, .G = equation.B * equation.B.t(), .Q = equation.Q, .E = equation.E};
    for (const Method method : every_method) {
      const Solution solution = solve(by_G, discrete, {.method = method});
      BOOST_TEST(relative_error(solution.X, solve(equation, discrete, {.tolerance = 1e-16}).X) <=
                 1e-12);
      BOOST_TEST(solution.K.is_empty());
    }
  });
}

// Whole numbers make the data exact, so X is known to every digit, independently of the solver.
BOOST_AUTO_TEST_CASE(the_error_bound_holds_against_known_solutions) {
  Random random(6);
  for (int trial = 0; trial < 120; ++trial) {
    const bool discrete = trial % 2 == 1;
    const arma::uword n = random.integer(2, 30);
    const arma::mat B = arma::round(2 * random.matrix(n, random.integer(1, n)));
    const arma::mat root = arma::round(2 * random.matrix(n, n));
    const arma::mat X = (root * root.t() + arma::eye(n, n)) / 64;
    arma::mat loop = arma::round(arma::trimatu(random.matrix(n, n), 1)) / 8;
    for (arma::uword i = 0; i < n; ++i) {
      loop(i, i) = std::exp2(-static_cast<double>(random.integer(1, 5))) * (discrete ? 1 : -8);
    }
    const arma::mat K = discrete ? arma::mat(B.t() * X * loop) : arma::mat(B.t() * X);
    const arma::mat decay =
        discrete ? arma::mat(X - loop.t() * X * loop) : arma::mat(-loop.t() * X - X * loop);
    const Equation equation{
        .A = loop + B * K, .B = B, .Q = decay - K.t() * K, .R = arma::eye(B.n_cols, B.n_cols)};
    for (const double tolerance : {1e-6, 1e-12, 1e-16}) {
      const Solution solution = solve(equation, discrete, {.tolerance = tolerance});
      BOOST_TEST(relative_error(solution.X, X) <= solution.error_bound.value_or(0));
      BOOST_TEST(solution.error_bound.value_or(1) <= std::max(tolerance, 3 * eps));
    }
  }
}

// Multiplying the state equation by E leaves K as it is, and spreads X over twice E's decades.
BOOST_AUTO_TEST_CASE(an_ill_conditioned_descriptor_leaves_the_gain) {
  Random random(10);
  for (int trial = 0; trial < 200; ++trial) {
    const bool discrete = trial % 2 == 1;
    const arma::uword n = random.integer(2, 6);
    const arma::mat I = arma::eye(n, n);
    // Whole numbers and powers of two keep the products exact.
    Equation equation{.A = arma::round(8 * random.matrix(n, n)) / 16,
                      .B = I + arma::round(arma::trimatu(random.matrix(n, n), 1)),
                      .Q = I,
                      .R = I};
    const Solution plain = solve(equation, discrete, {.tolerance = 1e-16, .poles = true});
    const arma::mat mixing = I + arma::trimatl(arma::sign(random.matrix(n, n)), -1);
    arma::vec masses = arma::ones(n);
    masses.back() = std::exp2(-static_cast<double>(random.integer(6, 14)));
    equation.E = mixing.t() * arma::diagmat(masses) * mixing;
    equation.A = equation.E * equation.A;
    equation.B = equation.E * equation.B;
    const Solution solution = solve(equation, discrete, {.poles = true});
    BOOST_TEST_CONTEXT("trial " << trial) {
      BOOST_TEST(solution.warnings.empty());
      BOOST_TEST(relative_error(solution.K, plain.K) <= 1e-11);
      BOOST_TEST(std::abs(arma::sum(solution.poles - plain.poles)) <= 1e-9);
    }
  }
}

// These reach the shortcuts of the fast path: two shifts, a residual that follows the steps, and a
// last correction that is only sampled.
BOOST_AUTO_TEST_CASE(the_error_bound_holds_for_large_and_stiff_problems) {
  Random random(9);
  for (int trial = 0; trial < 12; ++trial) {
    const bool discrete = trial % 3 == 2;
    const arma::uword n = random.integer(150, 300);
    const arma::uword m = trial % 2 == 0 ? 1 : n / 4;
    const double scale = 0.5 / std::sqrt(static_cast<double>(n));
    Equation equation{.A = scale * random.matrix(n, n),
                      .B = random.matrix(n, m) * (trial < 6 ? scale : 1),
                      .Q = random.positive_definite(n),
                      .R = arma::eye(m, m)};
    if (!discrete) {
      equation.A.diag() -= arma::logspace(0, trial % 3 == 0 ? 0 : 4, n);
    }
    const Solution exact = solve(equation, discrete, {.tolerance = 1e-16});
    const Solution solution = solve(equation, discrete);
    BOOST_TEST_CONTEXT("trial " << trial) {
      BOOST_TEST(relative_error(solution.X, exact.X) <= solution.error_bound.value_or(0) + eps);
      BOOST_TEST(solution.error_bound.value_or(1) <= 1e-12);
      BOOST_TEST(relative_error(solution.K, exact.K) <= 1e-12);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_condition_number_bounds_the_response_to_a_change) {
  for_each_problem(7, 20, 3, [](Random& random, Equation equation, bool discrete) {
    const Solution before = solve(equation, discrete, {.poles = true, .condition = true});
    BOOST_TEST(before.poles.n_elem == equation.A.n_rows);
    equation.A %= 1 + 1e-8 * arma::sign(random.matrix(equation.A.n_rows, equation.A.n_rows));
    BOOST_TEST(relative_error(solve(equation, discrete).X, before.X) <=
               1e-8 * before.condition.value_or(0));
  });
}

BOOST_AUTO_TEST_CASE(warm_starts_and_workspaces_give_the_same_answer) {
  Workspace workspace;
  for_each_problem(8, 30, 7, [&](Random&, Equation equation, bool discrete) {
    const arma::mat start = solve(equation, discrete, {.workspace = &workspace}).X;
    equation.A *= 1 + 1e-9;
    const arma::mat cold = solve(equation, discrete).X;
    const Solution warm = solve(equation, discrete, {.start = start, .workspace = &workspace});
    BOOST_TEST(to_string(warm.method) == "newton");
    BOOST_TEST(relative_error(warm.X, cold) <= 2e-12);
    const Solution misled = solve(equation, discrete, {.start = -start});
    BOOST_TEST(relative_error(misled.X, cold) <= 2e-12);
    check_stabilizing(equation, discrete,
                      solve(equation, discrete, {.method = Method::newton, .start = 1.5 * start}));
  });
}

BOOST_AUTO_TEST_CASE(threads_do_not_disturb_each_other) {
  Random random(9);
  const Equation equation = random_equation(random, 20, false);
  const arma::mat alone = solve(equation, false).X;
  std::vector<std::future<Solution>> others;
  for (std::size_t i = 0; i < 9; ++i) {
    others.push_back(std::async(std::launch::async, [&, i] {
      return solve(equation, false, {.method = every_method[i % 3]});
    }));
  }
  for (auto& other : others) {
    BOOST_TEST(relative_error(other.get().X, alone) <= 2e-12);
  }
}

BOOST_AUTO_TEST_SUITE_END()
