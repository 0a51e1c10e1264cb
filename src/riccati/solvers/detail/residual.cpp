#include <riccati/solvers/detail/residual.hpp>

#include <riccati/detail/scaling.hpp>
#include <riccati/structure/detail/wide.hpp>

namespace riccati::detail {
namespace {

using lapack::transpose;

// The lower triangle of the residual, summed term by term along with the terms' norms.
class ResidualSum {
 public:
  explicit ResidualSum(const Problem& problem)
      : sum_(problem.Q), units_(1 / problem.states), norms_(frobenius(problem.Q, units_)) {}

  void add_with_transpose(const Wide& term) {
    add(sum_, 1, term.high);
    add(sum_, 1, transpose(term.high));
    sum_.low += term.low + term.low.t();
    norms_ += 2 * frobenius(term.high, units_);
  }

  void add_lower(double sign, Wide term) {
    lapack::mirror_lower(term.high);
    add(sum_, sign, term.high);
    sum_.low += sign * term.low;
    norms_ += frobenius(term.high, units_);
  }

  void finish(Evaluation& at) {
    sum_.high += sum_.low;
    at.residual = std::move(sum_.high);
    lapack::mirror_lower(at.residual);
    at.relative_residual = norms_ > 0 ? frobenius(at.residual, units_) / norms_ : 0;
  }

 private:
  Wide sum_;
  arma::vec units_;
  double norms_;
};

// M'N for a wide N, or the lower triangle of it.
Wide transposed_product(const arma::mat& M, const Wide& N, Part part = Part::all) {
  Wide product(M.n_cols, N.high.n_cols);
  add_product(product, 1, transpose(M), N, part);
  return product;
}

// Sets K from weight K = F, with one step of refinement, and returns F' weight⁻¹ F. For a first
// gain K₀ with defect D = F - weight K₀, that term is K₀'F + D'K to second order in D.
Wide solve_for_gain(const Problem& problem, const Wide& weight, Wide F, Evaluation& at) {
  if (!problem.S.is_empty()) {
    add(F, 1, transpose(problem.S));
  }
  F.normalize();
  at.weight = weight.high;
  at.weight_factors = lapack::Lu(weight.high);
  at.K = at.weight_factors.solve(F.high);
  Wide term = transposed_product(at.K, F, Part::lower);
  add_product(F, -1, weight.high, at.K);
  if (problem.discrete()) {
    lapack::gemm(-1.0, weight.low, at.K, 1.0, F.low);
  }
  F.high += F.low;
  at.K += at.weight_factors.solve(F.high);
  lapack::gemm_lower(1.0, transpose(F.high), at.K, 1.0, term.low);
  at.closed_loop = problem.A;
  lapack::gemm(-1.0, problem.B, at.K, 1.0, at.closed_loop);
  return term;
}

void evaluate_continuous(const Problem& problem, const arma::mat& X, ResidualSum& sum,
                         Evaluation& at) {
  const Wide XE = problem.E.is_empty() ? Wide(X) : wide_product(X, problem.E);
  const auto times_XE = [&](const arma::mat& M) {
    return problem.E.is_empty() ? wide_product(transpose(M), X) : transposed_product(M, XE);
  };
  sum.add_with_transpose(times_XE(problem.A));
  if (!problem.given_by_G()) {
    sum.add_lower(-1, solve_for_gain(problem, Wide(problem.R), times_XE(problem.B), at));
    return;
  }
  Wide GXE = times_XE(problem.G);
  GXE.normalize();
  Wide term = transposed_product(XE.high, GXE, Part::lower);
  if (!problem.E.is_empty()) {
    lapack::gemm_lower(1.0, transpose(XE.low), GXE.high, 1.0, term.low);
  }
  sum.add_lower(-1, std::move(term));
  at.closed_loop = problem.A - GXE.high;
}

// A'X (I + GX)⁻¹ A, which is A'X C + (X closed_loop)' D for a first closed loop C with defect D.
Wide discrete_term_by_G(const Problem& problem, const arma::mat& X, Evaluation& at) {
  at.weight = problem.G * X;
  at.weight.diag() += 1;
  at.weight_factors = lapack::Lu(at.weight);
  at.closed_loop = at.weight_factors.solve(problem.A);
  const Wide XC = wide_product(X, at.closed_loop);
  Wide defect(problem.A);
  add(defect, -1, at.closed_loop);
  add_product(defect, -1, problem.G, XC);
  defect.normalize();
  at.closed_loop += at.weight_factors.solve(defect.high);
  Wide term = transposed_product(problem.A, XC, Part::lower);
  lapack::gemm_lower(1.0, transpose(arma::mat(X * at.closed_loop)), defect.high, 1.0, term.low);
  return term;
}

void evaluate_discrete(const Problem& problem, const arma::mat& X, ResidualSum& sum,
                       Evaluation& at) {
  sum.add_lower(-1, problem.E.is_empty()
                        ? Wide(X)
                        : transposed_product(problem.E, wide_product(X, problem.E), Part::lower));
  if (problem.given_by_G()) {
    sum.add_lower(1, discrete_term_by_G(problem, X, at));
    return;
  }
  Wide F(0, 0);
  {
    const Wide XA = wide_product(X, problem.A);
    sum.add_lower(1, transposed_product(problem.A, XA, Part::lower));
    F = transposed_product(problem.B, XA);
  }
  Wide weight(problem.R);
  add_product(weight, 1, transpose(problem.B), wide_product(X, problem.B), Part::lower);
  weight.normalize();
  lapack::mirror_lower(weight.high);
  lapack::mirror_lower(weight.low);
  sum.add_lower(-1, solve_for_gain(problem, weight, std::move(F), at));
}

}  // namespace

std::optional<Evaluation> evaluate(const Problem& problem, const arma::mat& X) {
  Evaluation at;
  ResidualSum sum(problem);
  if (problem.discrete()) {
    evaluate_discrete(problem, X, sum, at);
  } else {
    evaluate_continuous(problem, X, sum, at);
  }
  sum.finish(at);
  if (!std::isfinite(at.relative_residual + frobenius(at.closed_loop)) ||
      (!at.weight.is_empty() && at.weight_factors.singular())) {
    return std::nullopt;
  }
  return at;
}

arma::mat quadratic_coefficient(const Problem& problem, const Evaluation& at) {
  if (!problem.given_by_G()) {
    return arma::symmatl(problem.B * at.weight_factors.solve(problem.B.t()));
  }
  return problem.discrete() ? arma::mat(arma::symmatl(at.weight_factors.solve(problem.G)))
                            : problem.G;
}

arma::mat propagate(const Problem& problem, const Evaluation& at, const arma::mat& change) {
  if (problem.discrete()) {
    return change * at.closed_loop;
  }
  return problem.E.is_empty() ? change : arma::mat(change * problem.E);
}

}  // namespace riccati::detail
