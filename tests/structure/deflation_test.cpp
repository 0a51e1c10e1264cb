#include <riccati/structure/deflation.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(deflation_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

struct Problem {
  SymplecticPencil pencil;
  mat lagrangian;  // [Z; XZ], whose leading columns span deflating subspaces too.
};

// A pencil of form (1.2), built backwards from X and the closed loop Z T Z'.
Problem with_closed_loop(Random& random, const mat& T, double size_of_x) {
  const uword n = T.n_rows;
  const mat Z = random.orthogonal(n);
  const mat X = size_of_x * random.positive_definite(n);
  const mat G = random.positive_definite(n);
  const mat closed = Z * T * Z.t();
  const mat A = closed + G * X * closed;
  return {standard_pencil(A, G, arma::symmatu(mat(X - A.t() * X * closed))),
          arma::join_cols(Z, mat(X * Z))};
}

mat random_triangle(Random& random, uword n) {
  mat T = arma::trimatu(random.matrix(n, n)) / static_cast<double>(2 * n);
  T.diag() = arma::linspace(0.9, 0.4, n);
  return T;
}

double deflating_error(const SymplecticPencil& pencil, const mat& Y) {
  const arma::vec sigma = arma::svd(mat(arma::join_rows(mat(pencil.N * Y), mat(pencil.L * Y))));
  return sigma[Y.n_cols] / sigma[0];
}

// The known subspace must come out of V, from a deflating subspace of the reduced pencil.
void check_deflation(const Problem& problem, const PencilDeflation& deflation, double error) {
  const uword n = problem.lagrangian.n_cols;
  const uword k = deflation.Y.n_cols;
  BOOST_TEST(deflation.invariance_error < error);
  BOOST_TEST(outside_range(deflation.Y, problem.lagrangian.head_cols(k)) < error);
  BOOST_TEST_REQUIRE(deflation.reduced.N.n_rows == 2 * (n - k));
  if (k < n) {
    const mat rest = problem.lagrangian.tail_cols(n - k);
    const mat S = -j_times(deflation.V.t() * j_times(rest));
    BOOST_TEST(symplectic_defect(deflation.V) < error);
    BOOST_TEST(symplectic_defect(deflation.reduced.N, deflation.reduced.L) < stable_error(2 * n));
    BOOST_TEST(deflating_error(deflation.reduced, S) < error);
    BOOST_TEST(outside_range(rest, arma::join_rows(deflation.Y, mat(deflation.V * S))) < error);
  }
}

bool has_standard_form(const SymplecticPencil& pencil) {
  const uword n = pencil.N.n_rows / 2;
  return size_of(pencil.L.head_cols(n) - arma::eye(2 * n, n)) == 0;
}

BOOST_AUTO_TEST_CASE(hamiltonian) {
  for (const uword n : half_orders) {
    for (const uword k : {uword{0}, (n + 1) / 2, n}) {
      Random random(n);
      const mat T = random_triangle(random, n);
      const mat U = random_orthogonal_symplectic(random, n);
      const mat M = U * blocks(T, random.symmetric(n), 0 * T, -T.t()) * U.t();
      const HamiltonianDeflation deflation = deflate(M, U.head_cols(k) * random.orthogonal(k));
      BOOST_TEST(deflation.invariance_error < stable_error(2 * n));
      BOOST_TEST(orthosymplectic_error(deflation.V) < stable_error(2 * n));
      BOOST_TEST(size_of(deflation.V.t() * U.head_cols(k)) < stable_error(2 * n));
      BOOST_TEST(size_of(deflation.M - j_times(times_j(deflation.M.t()))) == 0);
      const mat S = deflation.V.t() * mat(U.head_cols(n)).tail_cols(n - k);
      const mat trailing = mat(T.tail_cols(n - k)).tail_rows(n - k);
      BOOST_TEST(size_of(deflation.M * S - S * trailing) < stable_error(2 * n) * size_of(M));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_basis_that_is_not_invariant_shows_in_the_error) {
  Random random(1);
  const mat Y = random.matrix(8, 1);
  const SymplecticPencil pencil = with_closed_loop(random, random_triangle(random, 4), 1).pencil;
  BOOST_TEST(deflate(random_hamiltonian(random, 4), Y).invariance_error > 0.01);
  BOOST_TEST(deflate(pencil.N, pencil.L, Y).invariance_error > 0.01);
}

BOOST_AUTO_TEST_CASE(algorithm_4_4_keeps_the_standard_form) {
  for (const uword n : half_orders) {
    for (const double size_of_x : {0.0, 0.5}) {
      Random random(n);
      const Problem problem = with_closed_loop(random, random_triangle(random, n), size_of_x);
      const PencilDeflation deflation =
          deflate(problem.pencil.N, problem.pencil.L, problem.lagrangian.head_cols((n + 2) / 3));
      check_deflation(problem, deflation, 10 * stable_error(2 * n));
      BOOST_TEST(has_standard_form(deflation.reduced));
    }
  }
}

BOOST_AUTO_TEST_CASE(other_pencils_are_deflated_orthogonally) {
  for (const uword n : half_orders) {
    Random random(n);
    Problem problem = with_closed_loop(random, random_triangle(random, n), 1);
    const mat P = arma::diagmat(random.units(2 * n, 8)) * random.orthogonal(2 * n);
    const PencilDeflation deflation = deflate(P * problem.pencil.N, P * problem.pencil.L,
                                              problem.lagrangian.head_cols((n + 2) / 3));
    check_deflation(problem, deflation, 10 * stable_error(2 * n));
    BOOST_TEST(orthosymplectic_error(deflation.V) < stable_error(2 * n));
  }
}

BOOST_AUTO_TEST_CASE(a_subspace_that_is_not_a_graph_takes_the_fallback) {
  const mat A = arma::diagmat(arma::vec{2, 0.25});
  const SymplecticPencil pencil = standard_pencil(A, 0 * A, arma::eye(2, 2));
  const PencilDeflation deflation = deflate(pencil.N, pencil.L, arma::vec{0, 0, 1, 0});
  BOOST_TEST(orthosymplectic_error(deflation.V) < stable_error(4));
  const arma::cx_vec left = arma::eig_pair(deflation.reduced.N, deflation.reduced.L);
  BOOST_TEST(spectrum_distance(left, {0.25, 4.0}) < 10 * stable_error(4));
}

BOOST_AUTO_TEST_CASE(chains_at_zero_are_removed_whole) {
  for (const uword n : half_orders) {
    for (const uword zeros : {uword{0}, std::min<uword>((n + 1) / 2, 5), std::min<uword>(n, 20)}) {
      Random random(n + zeros);
      mat T = arma::diagmat(arma::linspace(0.9, 0.6, n));
      for (uword j = 0; j < zeros; ++j) {
        T(j, j) = 0;
        if (j > 1) {
          T(j - 1, j) = 1;
        }
      }
      const Problem problem = with_closed_loop(random, T, 0.25);
      const PencilDeflation deflation =
          deflate_zero_and_infinite(problem.pencil.N, problem.pencil.L);
      BOOST_TEST_REQUIRE(deflation.Y.n_cols == zeros);
      check_deflation(problem, deflation, 100 * stable_error(2 * n));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_long_delay_line_is_one_chain) {
  const uword n = 100;
  mat A = arma::zeros(n, n);
  A.diag(1).ones();
  mat G = arma::zeros(n, n);
  G(n - 1, n - 1) = 1;
  const SymplecticPencil pencil = standard_pencil(A, G, arma::eye(n, n));
  const PencilDeflation deflation = deflate_zero_and_infinite(pencil.N, pencil.L);
  const mat X = arma::diagmat(arma::linspace(1, 100, n));
  BOOST_TEST_REQUIRE(deflation.Y.n_cols == n);
  BOOST_TEST(relative_error(X * deflation.Y.head_rows(n), deflation.Y.tail_rows(n)) < 1e-11);
}

BOOST_AUTO_TEST_CASE(singular_pencils_are_refused) {
  Random random(1);
  const mat A = arma::diagmat(arma::vec{0, 0.5});
  const SymplecticPencil singular = standard_pencil(A, arma::eye(2, 2), -arma::eye(2, 2));
  for (const SymplecticPencil& pencil :
       {singular, disguised(random, singular), SymplecticPencil{0 * A, 0 * A}}) {
    check_refusal([&] { deflate_zero_and_infinite(pencil.N, pencil.L); }, ErrorCode::invalid_input,
                  {"singular"});
  }
}

BOOST_AUTO_TEST_SUITE_END()
