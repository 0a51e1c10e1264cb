#pragma once

#include <armadillo>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <riccati/models/io/json_text.hpp>
#include <riccati/models/io/plots/chart.hpp>
#include <riccati/models/state_space.hpp>

namespace riccati::cli {

using io::Json;
using Names = std::vector<std::string>;

/// A matrix for people to read and, if it has a key, for the JSON result and exports.
struct Table {
  std::string key{};
  std::string title{};
  arma::mat value{};
  Names rows{};  ///< Empty for numbered rows.
  Names columns{};
  bool large = false;  ///< Goes to a file of its own, if the result goes to a file.
};

/// Any other value: in the JSON result if it has a key, and shown to people if it has a label.
struct Figure {
  std::string key{};
  std::string label{};
  Json value{};
  int digits = 6;
};

struct Poles {
  std::string key = "poles";
  std::string title = "Closed-loop poles";
  arma::cx_vec values{};
  bool discrete = false;
  double dt = 0;  ///< 0 in discrete time too, if the job gives no sample time.

  /// The sample time that frequencies refer to: 1 if they are in radians for each step.
  [[nodiscard]] double step() const { return discrete && dt == 0 ? 1 : dt; }
};

/// Where a design lies between two aims; smaller is better on both axes.
struct TradeOff {
  std::string effort_label{};
  double effort = 0;
  std::string error_label{};
  double error = 0;
};

/// What a task found, in the one form that the JSON result, the summary, the report and the exports
/// are all made from.
struct Result {
  std::string verdict{};
  std::vector<Table> tables{};  ///< The gain comes first.
  std::optional<StateSpace> controller{};
  std::optional<Poles> poles{};
  std::vector<Figure> figures{};
  std::vector<std::string> warnings{};

  /// These cost extra work, so they run on request. Each may be empty.
  std::function<io::ChartGroup()> pole_charts{};
  std::function<io::Charts()> response_charts{};
  std::function<TradeOff()> trade_off{};
  /// The controller or filter as firmware runs it.
  std::function<StateSpace()> deployed{};
};

struct Failure {
  std::string code{};
  std::string message{};
  std::string where{};
};

enum ExitStatus { solved = 0, no_answer = 1, bad_input = 2 };

/// How a job ended: with a failure, or else with its result.
struct Outcome {
  std::string task{};
  std::string description{};
  Result result{};
  std::optional<Failure> failure{};
  double seconds = 0;

  [[nodiscard]] ExitStatus exit_status() const;
};

/// The exception that is being handled.
Failure current_failure();

/// "cause (at /A/1)", on one line.
std::string failure_text(const Failure& failure);

/// The failure, or else the warnings, on one line.
std::string remarks(const Outcome& outcome);

/// null for what is absent or not finite.
Json number_or_null(std::optional<double> value);

/// A figure's value as people read it.
std::string figure_text(const Figure& figure);

/// The result's tables, then its controller's A, B, C and D.
std::vector<Table> all_tables(const Result& result);

/// One row for each real pole or conjugate pair, with its damping and natural frequency.
Table pole_table(const Poles& poles);

Json to_json(const Outcome& outcome);

}  // namespace riccati::cli
