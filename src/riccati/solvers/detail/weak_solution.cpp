#include <riccati/solvers/detail/weak_solution.hpp>

#include <numeric>

#include <riccati/detail/scaling.hpp>
#include <riccati/detail/tolerances/equations.hpp>
#include <riccati/solvers/detail/lyapunov/bartels_stewart.hpp>
#include <riccati/solvers/detail/methods/lagrangian.hpp>
#include <riccati/structure/detail/factors.hpp>

namespace riccati::detail {
namespace {

arma::cx_vec marginal_poles(const std::vector<BoundaryEigenvalue>& boundary) {
  std::vector<arma::cx_double> poles;
  for (const BoundaryEigenvalue& entry : boundary) {
    const auto& sizes = entry.partial_multiplicities;
    const std::size_t half = std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}) / 2;
    poles.insert(poles.end(), half, entry.eigenvalue);
    poles.insert(poles.end(), entry.eigenvalue.imag() != 0 ? half : 0, std::conj(entry.eigenvalue));
  }
  return {poles};
}

// Newton's method on the stable modes alone. The subspace fixes X on the marginal ones, where the
// equation has a multiple root. Returns the stable poles; nothing if they are not stable.
std::optional<arma::cx_vec> refine_stable_part(const Problem& problem, WeakSolution& weak) {
  if (weak.marginal.is_square()) {
    return arma::cx_vec();
  }
  const bool plain = problem.E.is_empty();
  const arma::mat right = orthogonal_complement(weak.marginal);
  const arma::mat left = plain ? right : orthogonal_complement(problem.E * weak.marginal);
  const BartelsStewart omega(left.t() * weak.at.closed_loop * right,
                             plain ? arma::mat() : arma::mat(left.t() * problem.E * right),
                             problem.time);
  if (!omega.stable()) {
    return std::nullopt;
  }
  for (int step = 0; step < tolerance::max_weak_newton_steps && !getenv("NONEWTON"); ++step) {
    const arma::mat change =
        arma::symmatl(left * omega.solve(right.t() * weak.at.residual * right) * left.t());
    auto next = evaluate(problem, weak.X + change);
    if (!next) {
      return std::nullopt;
    }
    weak.X += change;
    weak.at = std::move(*next);
    if (frobenius(change) <= tolerance::sqrt_eps * frobenius(weak.X)) {
      break;
    }
  }
  return omega.eigenvalues();
}

std::optional<WeakSolution> refined_weak_solution(const Problem& problem,
                                                  const LagrangianSearch& search, arma::mat X) {
  auto at = evaluate(problem, X);
  if (!at) {
    return std::nullopt;
  }
  const arma::mat states =
      search.subspace.basis.submat(0, 0, problem.order() - 1, search.marginal - 1);
  WeakSolution weak{
      .X = std::move(X), .at = std::move(*at), .marginal = qr_factors(states, Extent::thin).Q};
  const auto stable = refine_stable_part(problem, weak);
  if (!stable) {
    return std::nullopt;
  }
  weak.poles = arma::join_cols(marginal_poles(search.subspace.boundary), *stable);
  return weak;
}

}  // namespace

std::optional<WeakSolution> verify_weak_solution(const Problem& problem,
                                                 const LagrangianSearch& search, arma::mat X) {
  auto weak = refined_weak_solution(problem, search, std::move(X));
  if (!weak || weak->poles.n_elem != problem.order()) {
    return std::nullopt;
  }
  weak->error_estimate = 1;
  const LagrangianSearch again = solve_by_lagrangian(problem, tolerance::eps);
  if (!again.subspace.basis.is_empty() && again.marginal > 0) {
    if (const auto other = refined_weak_solution(
            problem, again, solution_of_subspace(problem, again.subspace.basis))) {
      weak->error_estimate =
          frobenius(other->X - weak->X, problem.rows) / frobenius(weak->X, problem.rows);
    }
  }
  return weak;
}

}  // namespace riccati::detail
