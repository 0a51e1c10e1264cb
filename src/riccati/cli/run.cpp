#include <riccati/cli/run.hpp>

#include <algorithm>

#include <riccati/cli/job.hpp>
#include <riccati/cli/output/export.hpp>
#include <riccati/cli/output/files.hpp>
#include <riccati/cli/output/report.hpp>
#include <riccati/cli/output/summary.hpp>
#include <riccati/cli/output/terminal.hpp>
#include <riccati/cli/sweep/csv_summary.hpp>
#include <riccati/cli/sweep/sweep.hpp>
#include <riccati/error.hpp>
#include <riccati/models/io/formats/matrix_market.hpp>
#include <riccati/models/io/text.hpp>

namespace riccati::cli {
namespace {

std::string json_text(const Outcome& outcome, const Request& request) {
  const Json json = to_json(outcome);
  return (request.json_lines ? io::compact_text(json) : io::indented_text(json)) + "\n";
}

// RESULT.json refers to RESULT.K.mtx as a job would.
void move_large_tables_to_files(Result& result, const std::filesystem::path& output,
                                OutputFiles& files) {
  for (const Table& table : result.tables) {
    if (table.large) {
      const auto path = std::filesystem::path(output).replace_extension("." + table.key + ".mtx");
      io::write_matrix_market(files.open(path), table.value);
      result.figures.push_back({.key = table.key, .value = {{"file", path.filename().string()}}});
    }
  }
}

Outcome solve_with_progress(const Json& job, const Request& request) {
  Progress progress;
  const bool to_mat = std::any_of(request.exports.begin(), request.exports.end(), io::is_mat_file);
  return solve_job(job, request.folder(),
                   {.method = request.method,
                    .keep_factor = !request.output.empty() || to_mat,
                    .progress = [&](const std::string& text) { progress.show(text); }});
}

ExitStatus run_one(const Json& job, const Request& request) {
  OutputFiles files(request, job);
  Outcome outcome = solve_with_progress(job, request);
  if (outcome.failure) {
    return report_failure(outcome, request);
  }
  const std::vector<Exportable> design = {exportable(outcome, request.exports)};
  for (const std::string& path : request.exports) {
    files.write(path, export_bytes(path, design));
  }
  if (!request.report.empty()) {
    files.write(request.report, report_html(outcome));
  }
  if (!request.csv.empty()) {
    files.write(request.csv, csv_header({}) + csv_row(1, {}, outcome, trade_off_of(outcome)));
  }
  if (!request.output.empty()) {
    move_large_tables_to_files(outcome.result, request.output, files);
  }
  const bool print_json = request.json || request.json_lines;
  const std::string json = print_json || !request.output.empty() ? json_text(outcome, request) : "";
  files.write(request.output, json);
  files.commit();
  for (const std::string& warning : outcome.result.warnings) {
    tell("warning: " + io::printable(warning, warning.size()));
  }
  print(print_json ? json : summary(outcome));
  return solved;
}

}  // namespace

ExitStatus run(const Request& request) {
  const Json job = io::read_json_file(request.input);
  const io::Node node(job, "the job", request.folder());
  return node["sweep"].json().is_null() ? run_one(job, request) : run_sweep(node, request);
}

ExitStatus report_failure(const Outcome& outcome, const Request& request) {
  tell(outcome.failure->code + ": " + failure_text(*outcome.failure));
  try {
    if (request.json || request.json_lines) {
      print(json_text(outcome, request));
    }
  } catch (const Error&) {
    return bad_input;  // Standard output is closed or full, and standard error has the cause.
  }
  return outcome.exit_status();
}

}  // namespace riccati::cli
