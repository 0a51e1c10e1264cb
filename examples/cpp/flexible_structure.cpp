// Mixed-sensitivity design for a flexible positioning stage: a mass on a soft suspension, with a
// structural mode at 40 rad/s that has 1% damping. The sensor is not where the actuator is.
#include <iostream>

#include <riccati/models/interconnect.hpp>
#include <riccati/models/transfer_function.hpp>
#include <riccati/solvers/robust/mixsyn.hpp>
#include <riccati/solvers/robust/norm.hpp>

int main() try {
  using riccati::transfer_function;
  const auto G = riccati::parallel(transfer_function({100}, {1, 2, 4}),
                                   transfer_function({-30}, {1, 0.8, 1600}));

  // With a level below 1, each closed-loop gain stays below the inverse of its weight.
  const riccati::HinfDesign design = riccati::mixsyn(
      G,
      {.W1 = transfer_function({0.5, 4}, {1, 0.004}),    // Tracks to 4 rad/s; |S| < 2.
       .W2 = riccati::StateSpace{.D = arma::mat{0.05}},  // The control's gain is below 20.
       .W3 = transfer_function({1, 15}, {0.01, 30})});   // Rolls off by 30 rad/s, before the mode.

  const riccati::StateSpace one{.D = arma::mat{1.0}};
  const auto sensitivity =
      riccati::hinf_norm(riccati::feedback(one, riccati::series(design.controller, G)));
  std::cout << "level " << design.gamma << " with a controller of order "
            << design.controller.A.n_rows << "\nsensitivity peak " << sensitivity.value << " at "
            << sensitivity.peak_frequency << " rad/s\n";
  return design.gamma < 1 && sensitivity.value < 2 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
