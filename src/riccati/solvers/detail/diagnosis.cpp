#include <riccati/solvers/detail/diagnosis.hpp>

#include <riccati/detail/tolerances/equations.hpp>

namespace riccati::detail {

void require_stabilizable(const Equation& equation, Time time, Role role) {
  const arma::mat& inputs = equation.G.is_empty() ? equation.B : equation.G;
  const auto mode = find_unstabilizable_mode(equation.A, inputs, equation.E, time);
  if (!mode) {
    return;
  }
  const bool marginal =
      instability(mode->eigenvalue, time) <= (time == Time::discrete ? tolerance::eps : 0);
  const std::string fault = mode_text(*mode, equation.states) + " is " +
                            (marginal ? "on " + boundary_name(time) : "unstable");
  if (role == Role::estimator) {
    throw Error(ErrorCode::not_detectable,
                "the plant is not detectable: " + fault +
                    ", and no output sees it. Add a sensor for it, or take it out of the model");
  }
  throw Error(ErrorCode::not_stabilizable,
              "the plant is not stabilisable: " + fault +
                  ", and no input moves it. Add an actuator for it, or take it out of the model");
}

Error singular_discrete_weight() {
  return {ErrorCode::singular_weight,
          "R + B'XB is singular, so the gain is not determined: some combination of the inputs "
          "costs nothing, now or later (in a filter, some combination of the sensors is free of "
          "noise and predictable). Add a small multiple of I to R",
          "/R"};
}

std::string boundary_name(Time time) {
  return time == Time::continuous ? "the imaginary axis" : "the unit circle";
}

}  // namespace riccati::detail
