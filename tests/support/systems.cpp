#include <support/systems.hpp>

#include <algorithm>
#include <limits>

namespace riccati::test {

StateSpace random_system(Random& random, arma::uword states, arma::uword outputs,
                         arma::uword inputs, double dt) {
  return {.A = random.matrix(states, states) / std::sqrt(static_cast<double>(states)),
          .B = random.matrix(states, inputs),
          .C = random.matrix(outputs, states),
          .D = random.matrix(outputs, inputs),
          .dt = dt};
}

StateSpace random_stable_system(Random& random, arma::uword states, arma::uword outputs,
                                arma::uword inputs, double dt) {
  StateSpace system = random_system(random, states, outputs, inputs, dt);
  const arma::cx_vec poles = arma::eig_gen(system.A);
  if (system.is_discrete()) {
    system.A *= 0.9 / arma::abs(poles).max();
  } else {
    system.A.diag() -= arma::real(poles).max() + 0.2;
  }
  return system;
}

StateSpace random_structure(Random& random, arma::uword modes, arma::uword outputs,
                            arma::uword inputs, double damping) {
  StateSpace system = random_system(random, 2 * modes, outputs, inputs);
  system.A.zeros();
  arma::uword at = 0;
  for (const double omega : random.units(modes, 2)) {
    system.A(at, at) = system.A(at + 1, at + 1) = -damping * omega;
    system.A(at, at + 1) = omega;
    system.A(at + 1, at) = -omega;
    at += 2;
  }
  return system;
}

StateSpace in_units(StateSpace system, const arma::vec& units) {
  const arma::mat T = arma::diagmat(units);
  const arma::mat inverse = arma::diagmat(1 / units);
  system.A = T * system.A * inverse;
  system.B = T * system.B;
  system.C = system.C * inverse;
  return system;
}

StateSpace with_descriptor(StateSpace system, const arma::mat& E) {
  system.A = E * system.A;
  system.B = E * system.B;
  system.E = E;
  return system;
}

arma::cx_mat response_at(const StateSpace& system, std::complex<double> s) {
  const auto complex = [](const arma::mat& M) { return arma::conv_to<arma::cx_mat>::from(M); };
  if (system.A.is_empty()) {
    return complex(system.D);
  }
  const arma::mat E =
      system.E.is_empty() ? arma::mat(arma::size(system.A), arma::fill::eye) : system.E;
  const arma::cx_mat pencil = s * complex(E) - complex(system.A);
  const arma::cx_mat states = arma::solve(pencil, complex(system.B), arma::solve_opts::fast);
  const arma::cx_mat response = complex(system.C) * states;
  return system.D.is_empty() ? response : arma::cx_mat(response + complex(system.D));
}

double gain_at(const StateSpace& system, double omega) {
  const auto s =
      system.is_discrete() ? std::polar(1.0, omega * system.dt) : std::complex(0.0, omega);
  return arma::vec(arma::svd(response_at(system, s)))[0];
}

double relative_gap(const arma::cx_mat& got, const arma::cx_mat& want) {
  return arma::norm(arma::cx_mat(got - want), "fro") / arma::norm(want, "fro");
}

double spectrum_gap(const arma::cx_vec& got, const arma::cx_vec& want) {
  if (got.n_elem != want.n_elem) {
    return std::numeric_limits<double>::infinity();
  }
  double gap = 0;
  for (arma::uword k = 0; k < got.n_elem; ++k) {
    gap = std::max({gap, arma::abs(want - got[k]).min(), arma::abs(got - want[k]).min()});
  }
  return gap;
}

bool is_stable(const StateSpace& system) {
  arma::cx_vec poles;
  arma::eig_gen(poles, system.A, "balance");
  return system.is_discrete() ? arma::abs(poles).max() < 1 : arma::real(poles).max() < 0;
}

}  // namespace riccati::test
