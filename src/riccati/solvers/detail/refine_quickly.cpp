#include <riccati/detail/scaling.hpp>
#include <riccati/detail/tolerances/equations.hpp>
#include <riccati/solvers/detail/lyapunov/power_series.hpp>
#include <riccati/solvers/detail/probe.hpp>
#include <riccati/solvers/detail/refine.hpp>

namespace riccati::detail {
namespace {

// An error bound without a Lyapunov solve; infinite if there is none within the target.
//
// Let -δQ ≤ residual ≤ δQ with δ < 1, for the positive definite Q of the standard form and a
// semidefinite G. A positive definite X is then a Lyapunov function of its closed loop, which is
// therefore stable, and the correction Δ has -δX ≤ Δ ≤ δX to first order, in any units.
double definite_bound(const arma::mat& X, const arma::mat& residual, const arma::mat& inverse_Q,
                      double target) {
  const double wanted = std::min(target, tolerance::sqrt_eps);
  arma::vec v = probe_vector(X.n_rows);
  double bound = 0;
  // The power method on Q⁻¹ residual, in the norm of Q, approaches δ from below.
  for (int step = 0; step <= tolerance::bound_steps && !(bound > wanted); ++step) {
    const arma::vec image = residual * v;
    v = inverse_Q * image;
    const double norm = std::sqrt(arma::dot(v, image));
    bound = (step == 0 ? 0 : tolerance::correction_safety * norm) + tolerance::eps;
    if (!std::isnormal(norm)) {
      bound = residual.is_zero() ? tolerance::eps : arma::datum::inf;
      break;
    }
    v /= norm;
  }
  arma::mat factor;
  return bound <= wanted && lapack::cholesky_lower(factor = X) ? bound : arma::datum::inf;
}

double typical_modulus(const Problem& problem, const arma::mat& closed_loop) {
  const double mass =
      problem.E.is_empty() ? std::sqrt(static_cast<double>(problem.order())) : frobenius(problem.E);
  return frobenius(closed_loop) / mass / 2;
}

}  // namespace

std::optional<Refined> refine_quickly(const Problem& problem, arma::mat& X, double target,
                                      const RefinementHints& hints, Scratch& scratch) {
  target = std::max(target, tolerance::attainable);
  std::optional<PowerSeries> omega;
  double previous = 1;
  double drift = 0;  // How far the closed loop has moved since omega was made.
  bool stale = true;
  for (int step = 0; step < tolerance::max_quick_steps; ++step) {
    std::optional<Evaluation> at = evaluate(problem, X);
    if (!at) {
      break;
    }
    if (!hints.inverse_Q.is_empty()) {
      if (const double bound = definite_bound(X, at->residual, hints.inverse_Q, target);
          bound <= target) {
        return Refined{.X = std::move(X), .at = std::move(*at), .error_bound = bound};
      }
    }
    if (stale) {
      const double shift =
          hints.shift > 0 ? hints.shift : typical_modulus(problem, at->closed_loop);
      drift = 0;
      if (!omega.emplace(at->closed_loop, problem.E, problem.time, shift, scratch).stable()) {
        break;
      }
    }
    arma::mat change = omega->solve(at->residual);
    const StepSize size = step_size(problem, change, X);
    if (!(size.overall < previous * tolerance::quick_contraction ||
          size.overall < tolerance::attainable)) {
      break;
    }
    const arma::mat gain_step = gain_change(problem, *at, change);
    drift += problem.given_by_G() ? frobenius(quadratic_coefficient(problem, *at)) *
                                        frobenius(propagate(problem, *at, change))
                                  : frobenius(problem.B) * frobenius(gain_step);
    stale = drift * omega->sensitivity() > tolerance::series_drift;
    // What a step leaves is the error of the solve, which a stale closed loop adds to. Where that
    // estimate says nothing, the steps must have been seen to contract.
    const double left = omega->accuracy() + drift * omega->sensitivity();
    const double share = tolerance::correction_safety * std::min(left, 1.0);
    if (!stale && (left < 1 || step > 0) && size.overall < tolerance::sqrt_eps &&
        share * size.overall + tolerance::eps <= target) {
      at->K += gain_step;
      change = (X + change) - X;
      X += change;
      advance_residual(problem, change, *at);
      return Refined{.X = std::move(X),
                     .at = std::move(*at),
                     .error_bound = share * size.overall + tolerance::eps};
    }
    X += change;
    previous = size.overall;
  }
  return std::nullopt;
}

}  // namespace riccati::detail
