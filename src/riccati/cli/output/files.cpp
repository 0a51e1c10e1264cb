#include <riccati/cli/output/files.hpp>

#include <algorithm>

#include <riccati/cli/output/export.hpp>
#include <riccati/models/io/text.hpp>

namespace riccati::cli {
namespace {

// Empty for a name that cannot be resolved, which opening it will explain.
std::filesystem::path resolved(const std::filesystem::path& path) {
  std::error_code problem;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path, problem), problem);
}

}  // namespace

OutputFiles::OutputFiles(const Request& request, const Json& job) {
  taken_.push_back(resolved(request.input));
  protect_files_named_in(job, request.folder());
  for (const std::string& path : request.exports) {
    require_export_format(path);
    open(path);
  }
  for (const std::string& path : {request.output, request.report, request.csv}) {
    if (!path.empty()) {
      open(path);
    }
  }
}

void OutputFiles::protect_files_named_in(const Json& value, const std::filesystem::path& folder) {
  if (value.is_structured()) {
    for (const Json& item : value) {
      protect_files_named_in(item, folder);
    }
  } else if (value.is_string() && !io::parse_number(value.get<std::string>())) {
    const std::filesystem::path path = folder / value.get<std::string>();
    std::error_code problem;
    if (std::filesystem::exists(path, problem)) {
      taken_.push_back(resolved(path));
    }
  }
}

const io::OutputFile& OutputFiles::open(const std::string& path) {
  if (path == "-") {
    io::fail("an output file cannot be \"-\"; --json prints the result to standard output");
  }
  const std::filesystem::path target = resolved(path);
  if (!target.empty() && std::count(taken_.begin(), taken_.end(), target) > 0 &&
      target != "/dev/null") {
    io::fail("cannot write " + path +
             ": this run also reads or writes that file; choose another name");
  }
  taken_.push_back(target);
  return files_.try_emplace(path, path).first->second;
}

void OutputFiles::write(const std::string& path, std::string_view text) const {
  if (!path.empty()) {
    files_.at(path).write(text);
  }
}

void OutputFiles::commit() {
  for (auto& [path, file] : files_) {
    file.commit();
  }
}

}  // namespace riccati::cli
