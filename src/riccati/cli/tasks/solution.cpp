#include <riccati/cli/tasks/solution.hpp>

#include <riccati/models/io/plots/designs.hpp>
#include <riccati/solvers/robust/norm.hpp>

namespace riccati::cli {
namespace {

const char* law_of(io::Reads reads) {
  switch (reads) {
    case io::Reads::states:
      return "u = +D x";
    case io::Reads::errors:
      return "u = controller (r - y)";
    case io::Reads::measurements_and_references:
      return "u = +controller [y; r]";
    case io::Reads::measurements:
      break;
  }
  return "u = +controller y";
}

}  // namespace

Result riccati_result(const Solution& solution, bool discrete, double dt) {
  const bool strict = solution.stability == Stability::stabilizing;
  Result result{.verdict = strict ? stable_verdict : marginal_verdict,
                .poles = Poles{.values = solution.poles, .discrete = discrete, .dt = dt},
                .figures = {{"solution", "solution", to_string(solution.stability)},
                            {"method", "method", to_string(solution.method)}},
                .warnings = solution.warnings};
  for (Figure& figure :
       accuracy_figures(solution.residual, solution.condition, solution.error_bound)) {
    result.figures.push_back(std::move(figure));
  }
  result.figures.push_back(boundary_figure(solution.boundary));
  return result;
}

Result controller_result(const StateSpace& controller, io::Reads reads, const arma::cx_vec& poles,
                         const StateSpace& plant) {
  const StateSpace named = io::labelled_controller(controller, plant, reads);
  Result result{.verdict = stable_verdict,
                .controller = controller,
                .poles = Poles{.values = poles, .discrete = plant.is_discrete(), .dt = plant.dt},
                .figures = {{"", "control law", law_of(reads)}}};
  describe_plant(result, plant);
  result.controller->inputs = named.inputs;
  result.controller->outputs = named.outputs;
  result.deployed = [named] { return named; };
  return result;
}

std::vector<Figure> accuracy_figures(double residual, std::optional<double> condition,
                                     std::optional<double> error_bound) {
  return {{"residual", "relative residual", residual, 2},
          {"condition", condition ? "condition number" : "", number_or_null(condition), 3},
          {"error_bound", error_bound ? "relative error, at most" : "", number_or_null(error_bound),
           2}};
}

Figure boundary_figure(const std::vector<BoundaryEigenvalue>& boundary) {
  Json entries = Json::array();
  for (const BoundaryEigenvalue& entry : boundary) {
    entries.push_back({{"eigenvalue", {entry.eigenvalue.real(), entry.eigenvalue.imag()}},
                       {"partial_multiplicities", entry.partial_multiplicities}});
  }
  return {.key = "boundary", .value = entries};
}

void add_names(Result& result, const StateSpace& plant) {
  for (const auto& [key, names] : {std::pair{"states", &plant.states},
                                   {"inputs", &plant.inputs},
                                   {"outputs", &plant.outputs}}) {
    if (!names->empty()) {
      result.figures.push_back({.key = key, .value = *names});
    }
  }
}

void describe_plant(Result& result, const StateSpace& plant) {
  result.figures.push_back({"dt", plant.is_discrete() ? "sample time (s)" : "", plant.dt});
  add_names(result, plant);
  result.pole_charts = [plant, poles = result.poles->values] {
    return io::loop_pole_charts(plant, poles);
  };
}

void add_regulator_views(Result& result, const StateSpace& plant, const arma::mat& K,
                         const arma::mat& Q, arma::uword integrators, bool in_steps) {
  result.response_charts = [=] {
    const io::Charts charts = io::regulator_charts(plant, K, integrators);
    return in_steps ? io::counted_in_steps(charts) : charts;
  };
  result.deployed = [=] {
    StateSpace system = io::regulator(plant, K, integrators);
    system.dt = in_steps ? 0 : system.dt;
    return system;
  };
  result.trade_off = [=] {
    const arma::uword n = K.n_cols - integrators;
    const StateSpace loop = io::displaced(io::regulated(plant, K, integrators), n);
    const arma::uword p = plant.C.n_rows;
    return TradeOff{"control effort: 2-norm of u from unit initial states",
                    h2_norm(io::some_outputs(loop, K.n_cols, K.n_rows)),
                    p > 0 ? "deviation: 2-norm of y" : "deviation: 2-norm of x, weighted as in Q",
                    h2_norm(p > 0 ? io::some_outputs(loop, K.n_cols + K.n_rows, p)
                                  : io::weighted_states(loop, Q))};
  };
}

}  // namespace riccati::cli
