// The two experiments of Benner, Faßbender and Senn (2022, Section 7): the relative error of f(H)u
// from 14 and from 30 basis vectors, against a dense eigendecomposition. A dash marks a projection
// that has imaginary eigenvalues, and so no sign.

#include <cstdio>

#include <krylov/baselines.hpp>
#include <riccati/error.hpp>

namespace {

struct Experiment {
  const char* name;
  arma::sp_mat H;
};

struct Function {
  const char* name;
  riccati::MatrixFunction of_matrix;
  arma::cx_double (*of_number)(arma::cx_double);
};

Experiment diagonal() {
  const arma::vec d = arma::logspace(-1, 0, 500);
  arma::sp_mat H(1000, 1000);
  H.diag() = arma::join_cols(d, arma::vec(-d));
  return {"diagonal", H};
}

// The string of 500 vehicles from the CAREX collection. Speeds and distances alternate; each speed
// has an input, and each distance the weight 10.
Experiment vehicles() {
  const arma::uword n = 999;
  arma::sp_mat H(2 * n, 2 * n);
  const auto set_a = [&](arma::uword i, arma::uword j, double value) {
    H(i, j) = value;
    H(n + j, n + i) = -value;
  };
  for (arma::uword i = 0; i < n; ++i) {
    if (i % 2 == 0) {
      set_a(i, i, -1);
      H(i, n + i) = -1;
    } else {
      set_a(i, i - 1, 1);
      set_a(i, i + 1, -1);
      H(n + i, i) = -10;
    }
  }
  return {"vehicles", H};
}

arma::vec structured_approximation(const riccati::MatrixFunction& f,
                                   const riccati::HamiltonianKrylov& krylov, const arma::vec& u) {
  if (krylov.end == riccati::KrylovEnd::serious_breakdown) {
    throw riccati::Error(riccati::ErrorCode::no_convergence, "serious breakdown");
  }
  return arma::norm(u) * (krylov.S * f(krylov.H).col(krylov.s));
}

void print_errors(const riccati::MatrixFunction& f, const riccati::HamiltonianOperator& H,
                  const arma::vec& u, const arma::vec& exact, arma::uword dimension) {
  const std::array<std::function<arma::vec()>, 4> methods = {
      [&] { return structured_approximation(f, riccati::heks(H, u, dimension / 2), u); },
      [&] { return benchmark::orthogonal_approximation(f, H, u, dimension, true); },
      [&] {
        return structured_approximation(f, riccati::hamiltonian_lanczos(H, u, dimension / 2), u);
      },
      [&] { return benchmark::orthogonal_approximation(f, H, u, dimension, false); }};
  for (const auto& method : methods) {
    try {
      std::printf(" %9.1e", arma::norm(method() - exact) / arma::norm(exact));
    } catch (const riccati::Error&) {
      std::printf(" %9s", "-");
    }
  }
  std::puts("");
}

void run(const Experiment& experiment) {
  using Number = arma::cx_double;
  const std::array<Function, 3> functions = {
      {{"exp", riccati::matrix_exp, [](Number z) { return std::exp(z); }},
       {"cos", riccati::matrix_cos, [](Number z) { return std::cos(z); }},
       {"sign", riccati::matrix_sign, [](Number z) { return Number(z.real() > 0 ? 1 : -1); }}}};
  const riccati::HamiltonianOperator H = riccati::hamiltonian_operator(experiment.H);
  arma::cx_vec values;
  arma::cx_mat vectors;
  if (!arma::eig_gen(values, vectors, arma::mat(experiment.H))) {
    throw std::runtime_error("the dense eigendecomposition failed");
  }
  arma::mat starts(H.order, 2, arma::fill::randn);
  starts.col(1).ones();
  const arma::cx_mat modal = arma::solve(vectors, arma::conv_to<arma::cx_mat>::from(starts));
  for (const Function& f : functions) {
    arma::cx_vec images = values;
    images.transform(f.of_number);
    for (arma::uword j = 0; j < 2; ++j) {
      const arma::vec exact = arma::real(vectors * arma::cx_vec(images % modal.col(j)));
      for (const arma::uword dimension : {14, 30}) {
        std::printf("%-9s %-5s %-7s %7llu", experiment.name, f.name, j == 0 ? "random" : "ones",
                    dimension);
        print_errors(f.of_matrix, H, starts.col(j), exact, dimension);
      }
    }
  }
}

}  // namespace

int main() {
  arma::arma_rng::set_seed(1);
  std::puts("matrix    f     u       vectors      HEKS  extended   Lanczos   Arnoldi");
  run(diagonal());
  run(vehicles());
}
