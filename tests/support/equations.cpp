#include <support/equations.hpp>

#include <boost/test/unit_test.hpp>
#include <support/checks.hpp>

#include <riccati/solvers/care.hpp>
#include <riccati/solvers/dare.hpp>

namespace riccati::test {

Equation random_equation(Random& random, arma::uword n, bool discrete) {
  const arma::uword m = random.integer((n + 3) / 4, n);
  return {.A = random.matrix(n, n) * (discrete ? 1.2 : 1) / std::sqrt(static_cast<double>(n)),
          .B = random.matrix(n, m),
          .Q = random.positive_definite(n),
          .R = random.positive_definite(m)};
}

Equation in_units(Equation equation, const arma::vec& units) {
  const arma::mat T = arma::diagmat(units);
  const arma::mat inverse = arma::diagmat(1 / units);
  equation.A = inverse * equation.A * T;
  equation.B = inverse * equation.B;
  equation.Q = arma::symmatu(T * equation.Q * T);
  if (!equation.S.is_empty()) {
    equation.S = T * equation.S;
  }
  if (!equation.E.is_empty()) {
    equation.E = inverse * equation.E * T;
  }
  return equation;
}

Solution solve(const Equation& equation, bool discrete, const Options& options) {
  return (discrete ? dare : care)(equation, options);
}

void check_stabilizing(const Equation& equation, bool discrete, const Solution& solution) {
  const arma::mat& X = solution.X;
  const arma::mat& A = equation.A;
  const arma::mat& B = equation.B;
  const arma::mat E = equation.E.is_empty() ? arma::mat(arma::eye(arma::size(A))) : equation.E;
  const arma::mat S = equation.S.is_empty() ? arma::mat(arma::zeros(arma::size(B))) : equation.S;
  const auto norm = [](const arma::mat& M) { return arma::norm(M, "fro"); };
  const double rounding = 8 * static_cast<double>(A.n_rows + 4) * eps;
  const double allowed = rounding + solution.error_bound.value_or(1);
  BOOST_TEST(X.is_symmetric());
  BOOST_TEST(solution.error_bound.value_or(1) <= 1e-12);
  BOOST_TEST((solution.stability == Stability::stabilizing));

  const arma::mat right = discrete ? A : E;
  const arma::mat weight = discrete ? arma::mat(equation.R + B.t() * X * B) : equation.R;
  const arma::mat F = B.t() * X * right + S.t();
  const double F_size = norm(B) * norm(X) * norm(right) + norm(S);
  const double weight_size = norm(equation.R) + (discrete ? norm(B) * norm(B) * norm(X) : 0);
  BOOST_TEST(norm(weight * solution.K - F) <= allowed * (F_size + weight_size * norm(solution.K)));

  const arma::mat linear = discrete ? arma::mat(A.t() * X * A - E.t() * X * E)
                                    : arma::mat(A.t() * X * E + E.t() * X * A);
  const double terms =
      std::pow(norm(A) + norm(E), 2) * norm(X) + F_size * norm(solution.K) + norm(equation.Q);
  BOOST_TEST(norm(linear - F.t() * solution.K + equation.Q) <= allowed * terms);

  const arma::cx_vec poles = arma::eig_pair(A - B * solution.K, E);
  BOOST_TEST((discrete ? arma::abs(poles).max() - 1 : arma::real(poles).max()) < 0);
}

}  // namespace riccati::test
