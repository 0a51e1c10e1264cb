#pragma once

#include <riccati/cli/request.hpp>
#include <riccati/cli/result.hpp>
#include <riccati/models/io/node.hpp>

// Many designs in one run. The exit status is the worst of theirs.
namespace riccati::cli {

/// A job that has a "sweep".
ExitStatus run_sweep(const io::Node& job, const Request& request);

/// `riccati batch`: one job on each line of the input.
ExitStatus run_batch(const Request& request);

}  // namespace riccati::cli
