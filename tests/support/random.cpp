#include <support/random.hpp>

#include <numbers>

namespace riccati::test {

double Random::uniform(double low, double high) {
  return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
}

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

arma::uword Random::integer(arma::uword low, arma::uword high) {
  return low + engine_() % (high - low + 1);
}

arma::mat Random::matrix(arma::uword rows, arma::uword columns) {
  arma::mat M(rows, columns);
  return M.imbue([this] { return normal(); });
}

arma::mat Random::symmetric(arma::uword n) { return arma::symmatu(matrix(n, n)); }

arma::mat Random::positive_definite(arma::uword n) {
  const arma::mat F = matrix(n, n);
  return arma::symmatu(F * F.t() / static_cast<double>(n) + 0.25 * arma::eye(n, n));
}

arma::mat Random::orthogonal(arma::uword n) {
  arma::mat Q;
  arma::mat R;
  arma::qr(Q, R, matrix(n, n));
  return Q * arma::diagmat(arma::sign(R.diag()));
}

arma::vec Random::units(arma::uword n, double decades) {
  arma::vec scale(n);
  scale.imbue([&] { return std::pow(10.0, decades * uniform(-0.5, 0.5)); });
  return scale;
}

}  // namespace riccati::test
