#include "slicot.hpp"

#include <array>
#include <vector>

extern "C" {
void sb10ad_(const int*, const int*, const int*, const int*, const int*, const int*, double*,
             double*, const int*, double*, const int*, double*, const int*, double*, const int*,
             double*, const int*, double*, const int*, double*, const int*, double*, const int*,
             double*, const int*, double*, const int*, double*, const int*, double*, const int*,
             double*, const double*, const double*, int*, const int*, double*, const int*, int*,
             const int*, int*);
void ab13dd_(const char*, const char*, const char*, const char*, const int*, const int*, const int*,
             double*, double*, const int*, double*, const int*, double*, const int*, double*,
             const int*, double*, const int*, double*, const double*, int*, double*, const int*,
             std::complex<double>*, const int*, int*, size_t, size_t, size_t, size_t);
}

namespace benchmark {

double sb10ad(riccati::StateSpace plant, const riccati::HinfProblem& channels, double start,
              double tolerance) {
  const int bisection = 1;
  const auto n = static_cast<int>(plant.A.n_rows);
  const auto m = static_cast<int>(plant.D.n_cols);
  const auto p = static_cast<int>(plant.D.n_rows);
  const auto ncon = static_cast<int>(channels.ncon);
  const auto nmeas = static_cast<int>(channels.nmeas);
  const int order = 2 * n;
  const int size = n + m + p;
  const int integer_count = size * size;
  const int work_count = 40 * size * size;
  arma::mat Ak(n, n), Bk(n, p), Ck(m, n), Dk(m, p);
  arma::mat Ac(order, order), Bc(order, m), Cc(p, order), Dc(p, m);
  arma::vec work(work_count, arma::fill::none);
  std::vector<int> integers(integer_count);
  std::vector<int> flags(order);
  std::array<double, 4> rcond{};
  const double stability = 0;
  double gamma = start;
  int info = 0;
  sb10ad_(&bisection, &n, &m, &p, &ncon, &nmeas, &gamma, plant.A.memptr(), &n, plant.B.memptr(), &n,
          plant.C.memptr(), &p, plant.D.memptr(), &p, Ak.memptr(), &n, Bk.memptr(), &n, Ck.memptr(),
          &m, Dk.memptr(), &m, Ac.memptr(), &order, Bc.memptr(), &order, Cc.memptr(), &p,
          Dc.memptr(), &p, rcond.data(), &tolerance, &stability, integers.data(), &integer_count,
          work.memptr(), &work_count, flags.data(), &order, &info);
  return info == 0 ? gamma : arma::datum::nan;
}

double ab13dd(riccati::StateSpace system) {
  const auto n = static_cast<int>(system.A.n_rows);
  const auto m = static_cast<int>(system.D.n_cols);
  const auto p = static_cast<int>(system.D.n_rows);
  const int size = n + m + p;
  const int work_count = 20 * size * size;
  const int complex_count = 2 * size * size;
  arma::vec work(work_count, arma::fill::none);
  arma::cx_vec complex_work(complex_count, arma::fill::none);
  std::vector<int> integers(size);
  std::array<double, 2> frequency{0, 1};
  std::array<double, 2> peak{};
  const double tolerance = 1e-9;
  double no_descriptor = 0;
  int info = 0;
  ab13dd_(system.is_discrete() ? "D" : "C", "I", "S", "D", &n, &m, &p, frequency.data(),
          system.A.memptr(), &n, &no_descriptor, &n, system.B.memptr(), &n, system.C.memptr(), &p,
          system.D.memptr(), &p, peak.data(), &tolerance, integers.data(), work.memptr(),
          &work_count, complex_work.memptr(), &complex_count, &info, 1, 1, 1, 1);
  return info == 0 ? peak[0] : arma::datum::nan;
}

}  // namespace benchmark
