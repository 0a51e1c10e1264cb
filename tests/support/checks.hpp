#pragma once

#include <armadillo>
#include <functional>
#include <initializer_list>
#include <limits>
#include <string_view>

#include <riccati/error.hpp>

namespace riccati::test {

inline constexpr double eps = std::numeric_limits<double>::epsilon();

/// ‖got - want‖ / ‖want‖ in the Frobenius norm; the absolute error if `want` is zero.
double relative_error(const arma::mat& got, const arma::mat& want);

/// Checks that the call throws Error with this code, and that its message holds every word.
void check_refusal(const std::function<void()>& call, ErrorCode code,
                   std::initializer_list<std::string_view> words = {});

}  // namespace riccati::test
