#pragma once

#include <armadillo>
#include <optional>

#include <riccati/solvers/sparse/detail/closed_loop.hpp>
#include <riccati/solvers/sparse/detail/projection.hpp>

namespace riccati::detail {

/// What one step adds: X gains sign·ZZ' (ZZ' for a Lyapunov equation).
struct RadiStep {
  arma::mat Z{};
  arma::mat gain_change{};  ///< E'ZZ'B
  double error = 0;         ///< A bound on what the inexact solve adds to the true residual.
};

/// The RADI iteration on an equation whose residual is sign·WW' at the loop's present gain, in real
/// arithmetic. With sign 0 it is ADI on the Lyapunov equation of the loop, whose gain stays fixed.
class Radi {
 public:
  /// `probes` may be empty. They ride along through the Cayley transform of each step.
  Radi(SparseClosedLoop& loop, arma::mat W, double sign, arma::mat probes);

  /// ‖WW'‖ in the Frobenius norm.
  [[nodiscard]] double residual() const { return residual_; }

  /// What is left of the probes; empty once they have decayed.
  [[nodiscard]] const arma::mat& probes() const { return probes_; }

  /// One real shift or a conjugate pair. Empty if no shift near the chosen one gives a sound step.
  [[nodiscard]] std::optional<RadiStep> step();

  /// Looks among the latest directions, where an unstable mode of the loop builds up.
  [[nodiscard]] std::optional<UnstableMode> unstable_mode() const;

 private:
  [[nodiscard]] std::optional<RadiStep> step_at_present_shift();
  void advance_probes(const arma::mat& mass);
  void remember(const arma::mat& V);

  SparseClosedLoop& loop_;
  arma::mat W_;
  double sign_;
  arma::mat probes_;
  double residual_;
  arma::mat latest_;
  bool shift_pays_ = false;
};

/// ‖WW'‖ in the Frobenius norm.
double gram_norm(const arma::mat& W);

}  // namespace riccati::detail
