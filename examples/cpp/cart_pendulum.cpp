// Balances a pendulum on a cart with a 100 Hz controller that measures only the cart's position and
// the pendulum's angle: an LQR gain acting on a Kalman filter's estimate.
#include <iostream>

#include <riccati/solvers/design/kalman.hpp>
#include <riccati/solvers/design/lqr.hpp>

int main() try {
  // A 1 kg cart carries 0.2 kg on a 0.5 m rod. States: position, speed, angle, angular rate.
  const riccati::StateSpace plant{
      .A = {{0, 1, 0, 0}, {0, 0, -1.962, 0}, {0, 0, 0, 1}, {0, 0, 23.544, 0}},
      .B = arma::vec{0, 1, 0, -2},
      .C = {{1, 0, 0, 0}, {0, 0, 1, 0}}};
  const double period = 0.01;

  const arma::mat Q = arma::diagmat(arma::vec{10, 1, 100, 1});
  const auto regulator =
      riccati::lqr(plant, {.Q = Q, .R = arma::mat{0.1}, .sample_time = period, .margins = true});
  const auto filter = riccati::kalman(
      plant, {.Q = 0.1 * arma::eye(4, 4), .R = 1e-6 * arma::eye(2, 2), .sample_time = period});
  const riccati::StateSpace& sampled = regulator.plant;

  arma::vec x{0, 0, 0.1, 0};  // Tilted by 0.1 rad, which the filter does not know yet.
  arma::vec estimate(4, arma::fill::zeros);
  for (int step = 0; step < 1000; ++step) {
    const arma::vec innovation = sampled.C * (x - estimate);
    const arma::vec u = -regulator.K * (estimate + filter.M * innovation);
    estimate = sampled.A * estimate + sampled.B * u + filter.L * innovation;
    x = sampled.A * x + sampled.B * u;
  }
  std::cout << "K =" << regulator.K << "phase margin " << regulator.margins[0].phase_degrees
            << " degrees\nangle after 10 s: " << x[2] << " rad\n";
  return arma::norm(x) < 1e-4 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
