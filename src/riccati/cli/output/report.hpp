#pragma once

#include <string>

#include <riccati/cli/result.hpp>

namespace riccati::cli {

/// The HTML report on a solved job.
std::string report_html(const Outcome& outcome);

}  // namespace riccati::cli
