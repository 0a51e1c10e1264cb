// The regulator of a free mass, whose exact gain is K = [2 3].

#include <riccati/riccati.hpp>

int main() {
  const riccati::StateSpace plant{.A = {{0, 1}, {0, 0}}, .B = arma::vec{0, 1}};
  const auto design = riccati::lqr(plant, {.Q = {{4, 0}, {0, 5}}, .R = arma::eye(1, 1)});
  design.K.print("K");
  return std::hypot(design.K(0) - 2, design.K(1) - 3) < 1e-12 ? 0 : 1;
}
