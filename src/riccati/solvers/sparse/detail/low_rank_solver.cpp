#include <riccati/solvers/sparse/detail/low_rank_solver.hpp>

#include <riccati/detail/text.hpp>
#include <riccati/detail/tolerances/sparse.hpp>
#include <riccati/detail/validate.hpp>
#include <riccati/solvers/sparse/detail/normal_form.hpp>
#include <riccati/solvers/sparse/detail/radi.hpp>
#include <riccati/solvers/sparse/detail/tall_factor.hpp>
#include <riccati/structure/detail/seeded.hpp>

namespace riccati::detail {
namespace {

[[noreturn]] void report_unstable(const UnstableMode& mode, SparseRole role) {
  const std::string start = "the unstable mode at " + eigenvalue_text(mode.eigenvalue);
  const bool regulator = role == SparseRole::regulator;
  if (!mode.reachable) {
    throw Error(
        regulator ? ErrorCode::not_stabilizable : ErrorCode::not_detectable,
        start + (regulator ? " cannot be moved by the inputs; add an actuator that reaches it"
                           : " cannot be seen in the outputs; add a sensor that sees it"));
  }
  throw Error(regulator ? ErrorCode::not_detectable : ErrorCode::not_stabilizable,
              start + (regulator ? " carries no weight" : " is driven by no noise") +
                  ", so the low-rank iteration leaves it where it is; give an initial gain that "
                  "stabilises the plant, or " +
                  (regulator ? "weight that mode" : "add noise on that mode"));
}

// Solves in up to three stages. With an initial gain, ADI first finds that gain's cost, which lies
// above X. RADI then comes down from there, or else rises from zero. Last, the probes finish.
class LowRankSolver {
 public:
  LowRankSolver(const NormalEquation& equation, const LowRankOptions& options, SparseRole role)
      : equation_(equation),
        options_(options),
        role_(role),
        loop_(equation.A, equation.E, equation.B,
              equation.F0.is_empty() ? equation.S : equation.F0),
        probes_(seeded_normal(equation.A.n_rows, tolerance::stability_probes, 1)),
        added_(equation.A.n_rows),
        removed_(equation.A.n_rows) {}

  LowRankSolution solve() {
    const double target = tolerance::iteration_share * options_.tolerance * equation_.size;
    if (equation_.F0.is_empty()) {
      iterate(equation_.W, 1, target);
    } else {
      const arma::mat F1 =
          equation_.S + iterate(arma::join_rows(equation_.W, arma::mat(equation_.F0 - equation_.S)),
                                0, target / 2);
      loop_.set_gain(F1);
      iterate(F1 - equation_.F0, -1, target / 2);
    }
    solution_.stability_verified = probes_decay();
    if (!solution_.stability_verified) {
      solution_.warnings.emplace_back(
          "The residual was verified, but the stability of the closed loop was not: some modes "
          "decay too slowly to tell. The gain stabilises the plant if the plant is stable, or if "
          "each mode that is not shows in Q or is moved by the initial gain.");
    }
    finish();
    return std::move(solution_);
  }

 private:
  // Returns the sum of E'ZZ'B over its steps.
  arma::mat iterate(arma::mat W, double sign, double target) {
    arma::mat gain_change(arma::size(equation_.B), arma::fill::zeros);
    Radi radi(loop_, std::move(W), sign, std::move(probes_));
    const double start = radi.residual();
    while (radi.residual() > target) {
      std::optional<RadiStep> step;
      if (solution_.steps < options_.max_steps) {
        step = radi.step();
      }
      if (!step || !(radi.residual() <= start)) {
        explain_growth(radi, sign);
      }
      if (!step || !std::isfinite(radi.residual())) {
        give_up(radi);
      }
      gain_change += step->gain_change;
      solve_errors_ += step->error;
      trace_ += std::pow(arma::norm(step->Z, "fro"), 2);
      if (options_.keep_factor) {
        (sign < 0 ? removed_ : added_).append(std::move(step->Z), negligible());
      }
      count_step(settled_residual_ + radi.residual());
    }
    settled_residual_ += radi.residual();
    probes_ = radi.probes();
    return gain_change;
  }

  // A residual may grow for a while as RADI stabilises the plant, but not from a mode that the
  // inputs cannot move, nor under an initial gain.
  void explain_growth(const Radi& radi, double sign) const {
    const std::optional<UnstableMode> mode = radi.unstable_mode();
    if (mode && !mode->reachable) {
      report_unstable(*mode, role_);
    }
    if (mode && sign == 0) {
      reject("initial_gain", "the initial gain must stabilise the plant, but leaves a mode at " +
                                 eigenvalue_text(mode->eigenvalue));
    }
  }

  [[noreturn]] void give_up(const Radi& radi) const {
    throw Error(ErrorCode::no_convergence,
                "the low-rank iteration stopped after " + std::to_string(solution_.steps) +
                    " steps at a relative residual of " +
                    number_text(radi.residual() / equation_.size, 2) + ", short of " +
                    number_text(options_.tolerance, 2) +
                    ". Many lightly damped modes leave the solution without a low rank: allow more "
                    "steps or a larger tolerance. If the plant is unstable, give an initial gain");
  }

  bool probes_decay() {
    if (probes_.is_empty()) {
      return true;
    }
    Radi adi(loop_, std::move(probes_), 0, {});
    const std::size_t last_factorization =
        loop_.factorizations() + tolerance::max_probe_factorizations;
    for (std::size_t steps = 0; adi.residual() > tolerance::decayed_probes; ++steps) {
      const double before = adi.residual();
      const bool stepped = steps < tolerance::max_probe_steps &&
                           loop_.factorizations() < last_factorization && adi.step();
      if (!stepped || adi.residual() >= before) {
        if (const std::optional<UnstableMode> mode = adi.unstable_mode()) {
          report_unstable(*mode, role_);
        }
      }
      if (!stepped) {
        return false;
      }
      count_step(settled_residual_);
    }
    return adi.residual() <= tolerance::decayed_probes;
  }

  void count_step(double residual) {
    ++solution_.steps;
    if (options_.progress) {
      options_.progress({.step = solution_.steps,
                         .factorizations = loop_.factorizations(),
                         .columns = added_.columns() + removed_.columns(),
                         .residual = residual / equation_.size});
    }
  }

  // How much the residual can change for each unit by which X does.
  [[nodiscard]] double sensitivity() const { return 2 * loop_.dynamics_norm() * loop_.mass_norm(); }

  // An eigenvalue of X that the residual does not feel.
  [[nodiscard]] double negligible() const {
    return tolerance::compression_share * options_.tolerance * equation_.size / sensitivity();
  }

  void finish() {
    solution_.K = equation_.unscale * loop_.gain().t();
    solution_.factorizations = loop_.factorizations();
    solution_.lu_seconds = loop_.lu_seconds();
    double residual = settled_residual_ + solve_errors_;
    if (options_.keep_factor) {
      solution_.Z = added_.release(negligible());
      if (removed_.columns() > 0) {
        solution_.Z = gram_difference(solution_.Z, removed_.release(negligible()), negligible()).F;
      }
      residual = factored_residual(equation_, solution_.Z);
    }
    solution_.residual = residual / equation_.size;
    if (solution_.residual <= options_.tolerance) {
      return;
    }
    const std::string shortfall = "relative residual is " + number_text(solution_.residual, 2) +
                                  ", above the tolerance of " + number_text(options_.tolerance, 2);
    if (!(residual <=
          settled_residual_ + tolerance::usable_sparse_solve * sensitivity() * trace_)) {
      throw Error(ErrorCode::no_convergence,
                  "the low-rank solution failed its verification: its " + shortfall);
    }
    solution_.warnings.push_back("The " + shortfall +
                                 ": rounding errors in A'XE are that large beside Q.");
  }

  const NormalEquation& equation_;
  const LowRankOptions& options_;
  SparseRole role_;
  SparseClosedLoop loop_;
  arma::mat probes_;
  GrowingFactor added_;
  GrowingFactor removed_;
  double settled_residual_ = 0;  // What the finished stages left.
  double solve_errors_ = 0;
  double trace_ = 0;  // Of all that was added to X or removed from it.
  LowRankSolution solution_;
};

}  // namespace

LowRankSolution solve_low_rank(const SparseEquation& equation, const LowRankOptions& options,
                               SparseRole role) {
  if (std::isnan(options.tolerance) || options.tolerance <= 0 || options.tolerance >= 1) {
    reject("options/tolerance",
           "the tolerance is " + number_text(options.tolerance) + "; it must lie between 0 and 1");
  }
  const NormalEquation normal = normal_form(equation);
  return LowRankSolver(normal, options, role).solve();
}

}  // namespace riccati::detail
