#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <riccati/cli/result.hpp>

// One line for each design. Text is quoted, and never starts like a formula.
namespace riccati::cli {

/// Nothing for a failed design, or a task that has no trade-off.
std::optional<TradeOff> trade_off_of(const Outcome& outcome);

std::string csv_header(const Names& swept_keys);

std::string csv_row(std::size_t design, const std::vector<Json>& swept_values,
                    const Outcome& outcome, const std::optional<TradeOff>& trade_off);

}  // namespace riccati::cli
