// A digital H-infinity controller at 1 kHz for a magnetically levitated ball, from a generalised
// plant written by hand, and its response to a sudden load.
#include <iostream>

#include <riccati/models/discretize.hpp>
#include <riccati/models/interconnect.hpp>
#include <riccati/models/response.hpp>
#include <riccati/solvers/robust/hinf.hpp>

int main() try {
  // The gap is in mm, the load in m/s² and the coil's voltage in V. The coil lags by 10 ms.
  const riccati::StateSpace levitation{.A = {{0, 1, 0}, {1400, 0, -2e4}, {0, 0, -100}},
                                       .B = {{0, 0, 0}, {1000, 0, 0}, {0, 0, 10}},
                                       .C = {{1, 0, 0}, {0, 0, 0}, {1, 0, 0}},
                                       .D = {{0, 0, 0}, {0, 0, 0.1}, {0, 0.01, 0}},
                                       .states = {"gap", "speed", "current"},
                                       .inputs = {"load", "sensor noise", "voltage"},
                                       .outputs = {"gap", "weighted voltage", "measured gap"}};
  const riccati::StateSpace plant = riccati::discretize(levitation, 1e-3);

  // Backing off by 5% from the optimum gives a gentler controller.
  const riccati::HinfDesign design =
      riccati::hinf(plant, {.nmeas = 1, .ncon = 1}, {.gamma_margin = 0.05});

  arma::mat load(2, 500, arma::fill::zeros);
  load.row(0).ones();
  const arma::mat errors =
      riccati::simulate(riccati::lower_lft(plant, design.controller), {.inputs = load}).outputs;
  const double energy_gain = arma::norm(errors, "fro") / arma::norm(load, "fro");
  std::cout << "optimum " << design.gamma_opt.value_or(0) << ", verified level " << design.gamma
            << "\nunder a step load: energy gain " << energy_gain << ", final gap "
            << errors(0, 499) << " mm\n";
  return energy_gain <= design.gamma ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
