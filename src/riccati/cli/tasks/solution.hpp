#pragma once

#include <vector>

#include <riccati/cli/result.hpp>
#include <riccati/models/io/loops.hpp>
#include <riccati/solvers/equation.hpp>

// The parts that the results of several tasks share.
namespace riccati::cli {

inline constexpr const char* stable_verdict = "solved and verified; the closed loop is stable";
inline constexpr const char* marginal_verdict =
    "solved and verified; some poles stay on the stability boundary";

/// The verdict, poles, accuracy and warnings of a Riccati solution; the caller adds its matrices.
Result riccati_result(const Solution& solution, bool discrete, double dt);

/// A controller that was verified on `plant`, with the poles of that loop.
Result controller_result(const StateSpace& controller, io::Reads reads, const arma::cx_vec& poles,
                         const StateSpace& plant);

/// residual, condition and error_bound.
std::vector<Figure> accuracy_figures(double residual, std::optional<double> condition,
                                     std::optional<double> error_bound);

Figure boundary_figure(const std::vector<BoundaryEigenvalue>& boundary);

/// Adds the lists of signal names that are not empty.
void add_names(Result& result, const StateSpace& plant);

/// Adds the names and sample time of the plant that the result's poles belong to, and their map.
void describe_plant(Result& result, const StateSpace& plant);

/// The charts, trade-off and firmware of u = -Kx, for a plant whose last states are `integrators`.
/// With `in_steps`, the plant's sample time of 1 only stands in for one that is not known.
void add_regulator_views(Result& result, const StateSpace& plant, const arma::mat& K,
                         const arma::mat& Q, arma::uword integrators, bool in_steps = false);

}  // namespace riccati::cli
