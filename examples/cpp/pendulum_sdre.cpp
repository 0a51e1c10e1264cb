// Swings a pendulum upright by state-dependent Riccati control: at every step of a 1 kHz loop, the
// nonlinear dynamics are written as A(x) x + B u and the Riccati equation is solved again, from the
// last solution and without touching the heap.
#include <cmath>
#include <cstdio>

#include <riccati/solvers/realtime/fixed_size.hpp>

int main() {
  namespace realtime = riccati::realtime;
  const double gravity = 9.81 / 0.5;  // g over the length
  const double friction = 0.1;
  const double period = 1e-3;

  // The states are the angle from upright and its rate; the input is torque over inertia.
  realtime::Equation<2, 1> equation{
      .A = {{0, 1, 0, -friction}}, .B = {{0, 1}}, .Q = {{100, 0, 0, 1}}, .R = {{0.1}}};
  realtime::Solution<2, 1> solution;

  double angle = 3;  // Hanging almost straight down.
  double rate = 0;
  int most_iterations = 0;
  for (int step = 0; step < 5000; ++step) {
    equation.A(1, 0) = gravity * (angle == 0 ? 1 : std::sin(angle) / angle);
    const realtime::Status status = realtime::care(equation, solution, {.warm_start = step > 0});
    if (status != realtime::Status::solved) {
      std::printf("step %d: %s\n", step, to_string(status).data());
      return 1;  // A real loop would go on with the last gain, which is still in `solution`.
    }
    if (step > 0 && solution.accuracy.iterations > most_iterations) {
      most_iterations = solution.accuracy.iterations;
    }
    const double torque = -(solution.K(0, 0) * angle + solution.K(0, 1) * rate);
    rate += period * (gravity * std::sin(angle) - friction * rate + torque);
    angle += period * rate;
  }
  std::printf("angle after 5 s: %.1e rad; a warm start took at most %d steps\n", angle,
              most_iterations);
  return std::abs(angle) < 1e-6 ? 0 : 1;
}
