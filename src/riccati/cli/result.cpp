#include <riccati/cli/result.hpp>

#include <new>

#include <riccati/detail/text.hpp>
#include <riccati/error.hpp>
#include <riccati/models/io/matrix.hpp>
#include <riccati/models/io/plant.hpp>
#include <riccati/models/io/plots/curves.hpp>
#include <riccati/models/io/text.hpp>

namespace riccati::cli {
namespace {

constexpr int format_version = 1;

void add_result(Json& json, const Result& result) {
  for (const Figure& figure : result.figures) {
    if (!figure.key.empty()) {
      json[figure.key] = figure.value;
    }
  }
  if (result.poles) {
    json[result.poles->key] = io::to_json(result.poles->values);
  }
  if (result.controller) {
    json["controller"] = io::to_json(*result.controller);
  }
  for (const Table& table : result.tables) {
    if (!table.key.empty() && !json.contains(table.key)) {
      json[table.key] = io::to_json(table.value);
    }
  }
}

}  // namespace

ExitStatus Outcome::exit_status() const {
  if (!failure) {
    return solved;
  }
  return failure->code == to_string(ErrorCode::invalid_input) ? bad_input : no_answer;
}

Failure current_failure() {
  try {
    throw;
  } catch (const Error& error) {
    return {std::string(to_string(error.code())), error.what(), error.where()};
  } catch (const std::filesystem::filesystem_error& error) {
    return {std::string(to_string(ErrorCode::invalid_input)), error.what()};
  } catch (const std::bad_alloc&) {
    return {"out_of_memory", "there is not enough memory for this job"};
  } catch (const std::exception& error) {
    return {"internal_error", std::string("a fault in riccati stopped this job: ") + error.what()};
  }
}

std::string failure_text(const Failure& failure) {
  const std::string text =
      failure.message + (failure.where.empty() ? "" : " (at " + failure.where + ")");
  return io::printable(text, 2000);
}

std::string remarks(const Outcome& outcome) {
  std::string text;
  for (const std::string& warning : outcome.result.warnings) {
    text += (text.empty() ? "" : "; ") + warning;
  }
  return outcome.failure ? failure_text(*outcome.failure) : io::printable(text, text.size());
}

Json number_or_null(std::optional<double> value) {
  return value && std::isfinite(*value) ? Json(*value) : Json();
}

std::string figure_text(const Figure& figure) {
  if (figure.value.is_number()) {
    return detail::number_text(figure.value.get<double>(), figure.digits);
  }
  if (figure.value.is_boolean()) {
    return figure.value.get<bool>() ? "yes" : "no";
  }
  return figure.value.is_string() ? figure.value.get<std::string>() : "infinite";
}

std::vector<Table> all_tables(const Result& result) {
  std::vector<Table> tables = result.tables;
  if (result.controller) {
    const StateSpace& K = *result.controller;
    if (!K.A.is_empty()) {
      tables.push_back({"A", "Controller A", K.A, K.states, K.states});
      tables.push_back({"B", "Controller B", K.B, K.states, K.inputs});
      tables.push_back({"C", "Controller C", K.C, K.outputs, K.states});
    }
    tables.push_back({"D", "Controller D", K.D, K.outputs, K.inputs});
  }
  return tables;
}

Table pole_table(const Poles& poles) {
  const bool per_step = poles.discrete && poles.dt == 0;
  Table table{.title = poles.title,
              .columns = {"magnitude", "damping", per_step ? "rad/step" : "rad/s"}};
  std::vector<double> values;
  for (const std::complex<double>& pole : poles.values) {
    if (pole.imag() >= 0 && std::isfinite(std::abs(pole))) {
      const io::Mode mode = io::mode_of(pole, poles.step());
      table.rows.push_back(detail::eigenvalue_text(pole));
      values.insert(values.end(), {std::abs(pole), mode.damping, mode.frequency});
    }
  }
  table.value = arma::mat(values.data(), 3, table.rows.size()).t();
  if (!poles.discrete) {
    table.value.shed_col(0);
    table.columns.erase(table.columns.begin());
  }
  return table;
}

Json to_json(const Outcome& outcome) {
  Json json = {{"status", outcome.failure ? "error" : "ok"},
               {"task", outcome.task.empty() ? Json() : Json(outcome.task)},
               {"version", format_version}};
  if (!outcome.description.empty()) {
    json["description"] = outcome.description;
  }
  json["warnings"] = outcome.result.warnings;
  json["seconds"] = outcome.seconds;
  if (outcome.failure) {
    json["error"] = {{"code", outcome.failure->code},
                     {"message", outcome.failure->message},
                     {"where", outcome.failure->where}};
  } else {
    add_result(json, outcome.result);
  }
  return json;
}

}  // namespace riccati::cli
