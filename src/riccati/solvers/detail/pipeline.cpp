#include <riccati/solvers/detail/pipeline.hpp>

#include <riccati/detail/scaling.hpp>
#include <riccati/detail/text.hpp>
#include <riccati/detail/tolerances/equations.hpp>
#include <riccati/solvers/detail/diagnosis.hpp>
#include <riccati/solvers/detail/methods/doubling.hpp>
#include <riccati/solvers/detail/methods/schur.hpp>
#include <riccati/solvers/detail/report.hpp>

namespace riccati::detail {
namespace {

std::optional<Refined> try_doubling(const Problem& problem, const Options& options) {
  if (!problem.standard) {
    return std::nullopt;
  }
  const int steps = options.method == Method::doubling ? tolerance::max_doublings
                                                       : tolerance::max_automatic_doublings;
  const auto start = solve_by_doubling(*problem.standard, problem.time, steps);
  return start ? refine(problem, remove_descriptor(problem, *start), options.tolerance)
               : std::nullopt;
}

std::optional<Refined> try_schur(Problem& problem, const Options& options) {
  for (int pass = 0; pass <= tolerance::max_rescalings; ++pass) {
    const auto start = solve_by_schur(problem);
    if (!start || !start->is_finite()) {
      break;
    }
    if (auto refined = refine(problem, *start, options.tolerance)) {
      return refined;
    }
    arma::vec d = 1 / arma::sqrt(arma::clamp(arma::abs(start->diag()), 1, arma::datum::inf));
    rescale_states(problem, d.transform(nearest_power_of_two));
  }
  return std::nullopt;
}

}  // namespace

Solution solve_riccati(const Equation& equation, Time time, Role role, const Options& options) {
  require_valid_tolerance(options.tolerance);
  Problem problem = make_problem(equation, time);
  if (options.method != Method::schur) {
    if (auto refined = try_doubling(problem, options)) {
      return report(problem, std::move(*refined), Method::doubling, options);
    }
  }
  if (options.method != Method::doubling) {
    if (auto refined = try_schur(problem, options)) {
      return report(problem, std::move(*refined), Method::schur, options);
    }
  }
  require_stabilizable(equation, time, role);
  throw Error(ErrorCode::no_convergence,
              "no stabilising solution was found; the problem may have "
              "eigenvalues on " +
                  boundary_name(time));
}

}  // namespace riccati::detail
