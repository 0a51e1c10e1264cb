#pragma once

#include <armadillo>
#include <cstdint>
#include <random>

namespace riccati::test {

/// Seeded random numbers and matrices that do not depend on the standard library's distributions.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low = 0, double high = 1);
  double normal();
  /// A whole number from `low` to `high`, both included.
  arma::uword integer(arma::uword low, arma::uword high);

  /// Independent standard normal entries.
  arma::mat matrix(arma::uword rows, arma::uword columns);
  arma::mat symmetric(arma::uword n);
  arma::mat positive_definite(arma::uword n);
  arma::mat orthogonal(arma::uword n);
  /// Scale factors spread over the given number of decades, centred on 1.
  arma::vec units(arma::uword n, double decades);

 private:
  std::mt19937_64 engine_;
};

}  // namespace riccati::test
