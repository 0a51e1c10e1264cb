#pragma once

#include <filesystem>
#include <map>
#include <string>

#include <riccati/cli/request.hpp>
#include <riccati/cli/result.hpp>
#include <riccati/models/io/file.hpp>

namespace riccati::cli {

/// The files of one run. They are opened before any work, so that a bad name costs nothing, and
/// none replaces an older file until all have been written.
class OutputFiles {
 public:
  /// Refuses an output that is also the input, a file that `job` names, or another output.
  OutputFiles(const Request& request, const Json& job);

  /// Opens one more, with the same checks.
  const io::OutputFile& open(const std::string& path);
  /// Appends to a file that is open; does nothing for an empty path.
  void write(const std::string& path, std::string_view text) const;
  void discard(const std::string& path) { files_.erase(path); }
  void commit();

 private:
  void protect_files_named_in(const Json& value, const std::filesystem::path& folder);

  std::vector<std::filesystem::path> taken_;
  std::map<std::string, io::OutputFile> files_;
};

}  // namespace riccati::cli
