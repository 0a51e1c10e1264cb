#pragma once

#include <filesystem>

#include <riccati/cli/result.hpp>
#include <riccati/cli/tasks/task.hpp>

namespace riccati::cli {

/// Checks the keys at the top of a job, and returns its task.
const Task& checked_task(const io::Node& job);

/// Reads and solves one job, whose file names are relative to `folder`. Never throws.
Outcome solve_job(const Json& document, const std::filesystem::path& folder,
                  const Settings& settings);

}  // namespace riccati::cli
