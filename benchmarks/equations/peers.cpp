#include <equations/peers.hpp>

#include <unistd.h>

#include <filesystem>
#include <vector>

// Fortran passes the length of each character argument after the others.
extern "C" {
using Length = std::size_t;
void sb02md_(const char*, const char*, const char*, const char*, const char*, const int*, double*,
             const int*, double*, const int*, double*, const int*, double*, double*, double*,
             double*, const int*, double*, const int*, int*, double*, const int*, int*, int*,
             Length, Length, Length, Length, Length);
void sb02pd_(const char*, const char*, const char*, const int*, double*, const int*, double*,
             const int*, double*, const int*, double*, const int*, double*, double*, double*,
             double*, int*, double*, const int*, int*, Length, Length, Length);
void sb02od_(const char*, const char*, const char*, const char*, const char*, const char*,
             const int*, const int*, const int*, double*, const int*, double*, const int*, double*,
             const int*, double*, const int*, double*, const int*, double*, double*, const int*,
             double*, double*, double*, double*, const int*, double*, const int*, double*,
             const int*, const double*, int*, double*, const int*, int*, int*, Length, Length,
             Length, Length, Length, Length);
}

namespace benchmark {

arma::mat solve_by_slicot(const std::string& routine, const riccati::Equation& equation,
                          bool discrete) {
  const arma::uword order = equation.A.n_rows;
  const int n = static_cast<int>(order);
  const int twice = 2 * n;
  const char* time = discrete ? "D" : "C";
  arma::mat A = equation.A;
  arma::mat Q = equation.Q;
  arma::mat G = equation.B * arma::solve(equation.R, equation.B.t(), arma::solve_opts::fast);
  arma::mat X(order, order, arma::fill::none);
  arma::mat values(2 * order, 3, arma::fill::none);
  // Ample workspace, so that the blocked LAPACK routines run at their best.
  arma::vec work(4 * order * order + 256 * order + 64, arma::fill::none);
  const int work_size = static_cast<int>(work.n_elem);
  std::vector<int> integers(2 * order);
  std::vector<int> logicals(2 * order);
  double rcond = 0;
  double unused = 0;
  int status = 0;
  if (routine == "SB02PD") {
    sb02pd_("X", "N", "U", &n, A.memptr(), &n, G.memptr(), &n, Q.memptr(), &n, X.memptr(), &n,
            &rcond, &unused, values.colptr(0), values.colptr(1), integers.data(), work.memptr(),
            &work_size, &status, 1, 1, 1);
  } else if (routine == "SB02MD") {
    arma::cube big(2 * order, 2 * order, 2, arma::fill::none);
    sb02md_(time, "I", "U", "G", "S", &n, A.memptr(), &n, G.memptr(), &n, Q.memptr(), &n, &rcond,
            values.colptr(0), values.colptr(1), big.slice_memptr(0), &twice, big.slice_memptr(1),
            &twice, integers.data(), work.memptr(), &work_size, logicals.data(), &status, 1, 1, 1,
            1, 1);
    X = Q;
  } else {
    const int m = static_cast<int>(equation.B.n_cols);
    const int extended = twice + m;
    const int one = 1;
    const double default_tolerance = 0;
    const bool by_G = routine == "SB02OD";
    arma::mat B = by_G ? G : equation.B;
    arma::mat R = equation.R;
    arma::cube big(extended, extended, 3, arma::fill::none);
    sb02od_(time, by_G ? "G" : "B", "N", "U", "Z", "S", &n, &m, &one, A.memptr(), &n, B.memptr(),
            &n, Q.memptr(), &n, R.memptr(), &m, &unused, &one, &rcond, X.memptr(), &n,
            values.colptr(0), values.colptr(1), values.colptr(2), big.slice_memptr(0), &extended,
            big.slice_memptr(1), &extended, big.slice_memptr(2), &extended, &default_tolerance,
            integers.data(), work.memptr(), &work_size, logicals.data(), &status, 1, 1, 1, 1, 1, 1);
  }
  if (status != 0 || !X.is_finite()) {
    return {};
  }
  const arma::mat BX = equation.B.t() * X;
  arma::mat K;
  const bool solved = discrete ? arma::solve(K, equation.R + BX * equation.B, BX * equation.A,
                                             arma::solve_opts::fast)
                               : arma::solve(K, equation.R, BX, arma::solve_opts::fast);
  return solved ? X : arma::mat();
}

ScipyResult solve_by_scipy(const std::string& command, const riccati::Equation& equation,
                           bool discrete) {
  const auto file =
      std::filesystem::temp_directory_path() / ("riccati-benchmark-" + std::to_string(getpid()));
  arma::mat(arma::join_rows(equation.A, equation.Q, equation.B))
      .save(file.string(), arma::raw_binary);
  const std::string line = command + (discrete ? " dare " : " care ") +
                           std::to_string(equation.A.n_rows) + " '" + file.string() + "'";
  arma::mat answer;
  ScipyResult result;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the benchmark has one thread of its own.
  if (std::system(line.c_str()) == 0 && answer.load(file.string(), arma::raw_binary)) {
    result = {answer[0],
              arma::reshape(answer.tail_rows(answer.n_rows - 1), arma::size(equation.A))};
  }
  std::filesystem::remove(file);
  return result;
}

}  // namespace benchmark
