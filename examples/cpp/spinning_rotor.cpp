// The natural frequencies of a spinning rotor, M q'' + G q' + K q = 0, from the SVD-like
// decomposition. With the momentum p = M q' + G q / 2 the energy is ‖B [q; p]‖² / 2, and the motion
// follows J B'B, whose eigenvalues are ±iσ².

#include <cstdio>

#include <riccati/structure/svd/svd_like.hpp>

int main() {
  // A rigid rotor on two equal bearings. The coordinates are two displacements and two tilts.
  const double mass = 120;               // kg
  const double inertia = 2.8;            // kg m², across the axis
  const double polar_inertia = 0.6;      // kg m², about it
  const double stiffness = 2e6;          // N/m
  const double tilt_stiffness = 1.25e5;  // N m/rad

  const arma::mat root_of_k =
      arma::diagmat(arma::sqrt(arma::vec{stiffness, stiffness, tilt_stiffness, tilt_stiffness}));
  const arma::mat inverse_root_of_m =
      arma::diagmat(1 / arma::sqrt(arma::vec{mass, mass, inertia, inertia}));

  double worst = 0;
  std::puts("    speed   natural frequencies (rad/s)");
  for (const double speed : {0.0, 400.0, 4000.0, 40000.0}) {
    arma::mat G(4, 4, arma::fill::zeros);
    G(2, 3) = polar_inertia * speed;
    G(3, 2) = -G(2, 3);
    arma::mat B(8, 8, arma::fill::zeros);
    B.submat(0, 0, 3, 3) = -0.5 * inverse_root_of_m * G;
    B.submat(0, 4, 3, 7) = inverse_root_of_m;
    B.submat(4, 0, 7, 3) = root_of_k;
    const arma::vec found = arma::sort(arma::square(riccati::svd_like(B).sigma));
    std::printf("%9.0f %10.4f %10.4f %10.4f %10.4f\n", speed, found(0), found(1), found(2),
                found(3));

    // Spin splits the tilting mode into a forward and a backward whirl.
    const double half_split = G(2, 3) / (2 * inertia);
    const double forward =
        half_split + std::sqrt(half_split * half_split + tilt_stiffness / inertia);
    const double bounce = std::sqrt(stiffness / mass);
    const arma::vec exact =
        arma::sort(arma::vec{bounce, bounce, forward, tilt_stiffness / inertia / forward});
    worst = std::max(worst, arma::abs(found / exact - 1).max());
  }
  std::printf("largest relative error: %.1e\n", worst);
  return worst < 1e-12 ? 0 : 1;
}
