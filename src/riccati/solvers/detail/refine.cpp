#include <riccati/solvers/detail/refine.hpp>

#include <riccati/detail/scaling.hpp>
#include <riccati/detail/tolerances/equations.hpp>
#include <riccati/solvers/detail/lyapunov/bartels_stewart.hpp>
#include <riccati/solvers/detail/sensitivity.hpp>
#include <riccati/structure/detail/wide.hpp>

namespace riccati::detail {
namespace {

double ratio_or_zero(double part, double whole) { return part == 0 ? 0 : part / whole; }

class Newton {
 public:
  Newton(const Problem& problem, arma::mat X) : problem_(problem), state_{.X = std::move(X)} {}

  std::optional<Refined> run(double target) {
    double previous = arma::datum::inf;
    double best = arma::datum::inf;
    int stalled = 0;
    if (!update_evaluation() || !factor()) {
      return std::nullopt;
    }
    for (int step = 0; step < tolerance::max_newton_steps; ++step) {
      const bool fresh = fresh_;
      const double size = correct();
      if (!std::isfinite(size)) {
        return std::nullopt;
      }
      stalled = size < best ? 0 : stalled + (fresh ? 1 : 0);
      best = std::min(best, size);
      const bool done = tolerance::correction_safety * size + tolerance::eps <= target;
      if (done || (stalled >= tolerance::max_stalled_steps && size < tolerance::useless_error)) {
        return conclude(done ? 1 : tolerance::stalled_safety);
      }
      const bool slow =
          size > tolerance::slow_contraction * std::min(previous, tolerance::slow_contraction);
      if (slow && !factor()) {
        return std::nullopt;
      }
      previous = size;
    }
    return std::nullopt;
  }

 private:
  bool update_evaluation() {
    state_.at = {};
    std::optional<Evaluation> at = evaluate(problem_, state_.X);
    if (at) {
      state_.at = std::move(*at);
    }
    return at.has_value();
  }

  bool factor() {
    factored_loop_ = state_.at.closed_loop;
    state_.closed_loop =
        std::make_unique<BartelsStewart>(factored_loop_, problem_.E, problem_.time);
    fresh_ = true;
    return state_.closed_loop->stable();
  }

  // Takes one step and returns its relative size, the larger of those in both sets of units.
  double correct() {
    const arma::mat change = state_.closed_loop->solve(state_.at.residual);
    Wide sum(state_.X);
    add(sum, 1, change);
    // Relative to a solution that is exactly zero, no step would ever look small.
    if (frobenius(sum.high) < tolerance::sqrt_eps * frobenius(change) && problem_.Q.is_zero()) {
      sum = Wide(problem_.order(), problem_.order());
    }
    state_.X = std::move(sum.high);
    rounded_off_ = std::move(sum.low);
    fresh_ = false;
    if (!update_evaluation()) {
      return arma::datum::nan;
    }
    last_change_ =
        ratio_or_zero(frobenius(change, problem_.rows), frobenius(state_.X, problem_.rows));
    return std::min(1.0,
                    std::max(last_change_, ratio_or_zero(frobenius(change), frobenius(state_.X))));
  }

  std::optional<Refined> conclude(double doubt) {
    Evaluation& at = state_.at;
    const double drift = frobenius(at.closed_loop - factored_loop_);
    double margin = stability_margin(problem_, at, *state_.closed_loop);
    if (!(drift < margin / 2)) {
      if (!factor()) {
        return std::nullopt;
      }
      margin = stability_margin(problem_, at, *state_.closed_loop);
    }
    state_.near_boundary =
        within_rounding_of_boundary(problem_, state_.X, at, *state_.closed_loop, margin);
    state_.error_bound = doubt * tolerance::correction_safety * last_change_ + tolerance::eps;
    // With cheap control K is a small difference of large entries of X, and needs their tails.
    if (!problem_.given_by_G()) {
      at.K += at.weight_factors.solve(problem_.B.t() * propagate(problem_, at, rounded_off_));
    }
    return std::move(state_);
  }

  const Problem& problem_;
  Refined state_;
  arma::mat factored_loop_;
  arma::mat rounded_off_;
  double last_change_ = 0;
  bool fresh_ = false;
};

}  // namespace

std::optional<Refined> refine(const Problem& problem, arma::mat X, double target) {
  return Newton(problem, std::move(X)).run(std::max(target, tolerance::attainable));
}

}  // namespace riccati::detail
