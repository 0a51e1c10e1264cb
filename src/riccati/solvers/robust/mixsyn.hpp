#pragma once

#include <optional>

#include <riccati/solvers/robust/hinf.hpp>

namespace riccati {

/// Stable weights, of which at least one is given. A weight with one input and one output applies
/// to every channel; a constant one is `StateSpace{.D = arma::mat{0.1}}`.
struct MixsynProblem {
  std::optional<StateSpace> W1{};  ///< On the error e: it shapes the sensitivity S.
  std::optional<StateSpace> W2{};  ///< On the control u: it shapes KS.
  std::optional<StateSpace> W3{};  ///< On the output Gu: it shapes T.
  std::optional<double> gamma{};   ///< A level to meet, in place of the search for the optimum.
};

/// Mixed-sensitivity design for the plant G: with e = w - Gu and u = controller · e, it minimises
/// the H-infinity norm from w to (W1 e, W2 u, W3 Gu).
///
/// Poles of the plant or a weight on the stability boundary, such as integrators, are shifted for
/// the design, with a warning. The controller is verified on the plant as given, and with the
/// shifted weights. Failures and cost are those of hinf().
HinfDesign mixsyn(const StateSpace& plant, const MixsynProblem& problem,
                  const HinfOptions& options = {});

}  // namespace riccati
