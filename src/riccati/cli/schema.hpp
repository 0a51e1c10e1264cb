#pragma once

#include <riccati/cli/result.hpp>

namespace riccati::cli {

/// A JSON Schema (draft 7) for jobs, made from the table of tasks.
Json job_schema();

}  // namespace riccati::cli
