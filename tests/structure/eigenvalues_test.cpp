#include <riccati/structure/eigenvalues.hpp>

#include <boost/test/unit_test.hpp>

#include <riccati/structure/detail/periodic_qr.hpp>
#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(eigenvalues_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

arma::cx_vec all_of(const PairedEigenvalues& pairs) {
  return arma::join_cols(pairs.stable, pairs.partner);
}

mat rotated(Random& random, const mat& M) {
  const mat U = random_orthogonal_symplectic(random, M.n_rows / 2);
  return U * M * U.t();
}

// The symplectic matrix that turns each plane (k, n + k) by its angle.
mat turning(const arma::vec& angles) {
  const mat C = arma::diagmat(arma::vec(arma::cos(angles)));
  const mat S = arma::diagmat(arma::vec(arma::sin(angles)));
  return blocks(C, S, -S, C);
}

BOOST_AUTO_TEST_CASE(hamiltonian_pairs_are_exact_and_agree_with_qr) {
  for (const uword n : half_orders) {
    for (const double scale : {1.0, 1e-200, 1e200}) {
      Random random(n);
      const mat M = random_hamiltonian(random, n);
      const PairedEigenvalues pairs = hamiltonian_eigenvalues(scale * M);
      BOOST_TEST(spectrum_distance(all_of(pairs) / scale, arma::eig_gen(M)) <
                 stable_error(2 * n) * size_of(M));
      for (uword i = 0; i < n; ++i) {
        BOOST_TEST(pairs.stable[i] == -pairs.partner[i]);
        BOOST_TEST(
            (i < pairs.on_boundary ? pairs.stable[i].real() == 0 : pairs.stable[i].real() < 0));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(small_eigenvalues_keep_their_digits) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    Random random(seed);
    const arma::vec sizes = {1e-12, 1e-9, 1e-6, 1e-3, 0.5, 1};
    const mat D = arma::diagmat(sizes);
    const PairedEigenvalues imaginary =
        hamiltonian_eigenvalues(rotated(random, blocks(0 * D, D, -D, 0 * D)));
    BOOST_TEST(imaginary.on_boundary == 6);
    BOOST_TEST(size_of(arma::imag(imaginary.stable) - sizes) < stable_error(12));
    const PairedEigenvalues real =
        hamiltonian_eigenvalues(rotated(random, blocks(D, 0 * D, 0 * D, -D)));
    BOOST_TEST(real.on_boundary == 0);
    BOOST_TEST(size_of(arma::real(real.partner) - sizes) < stable_error(12));
  }
}

// Small whole numbers make zero pivots, repeated eigenvalues and cycles that stall the shifts.
// Power sums are well-conditioned even where the eigenvalues are not.
BOOST_AUTO_TEST_CASE(the_periodic_iteration_survives_degenerate_factors) {
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const uword n = random.integer(2, 9);
    const double spread = random.uniform(0.2, 1);
    mat H = arma::trimatu(mat(arma::round(spread * random.matrix(n, n))));
    H.diag(-1).ones();
    mat T = arma::trimatu(mat(arma::round(spread * random.matrix(n, n))));
    T.diag() += static_cast<double>(seed % 2);
    const arma::cx_vec values = detail::product_eigenvalues(H, T);
    arma::cx_vec powers = values;
    mat power = H * T;
    for (int degree = 1; degree <= 3; ++degree) {
      BOOST_TEST(std::abs(arma::accu(powers) - arma::trace(power)) <=
                 stable_error(n) * std::pow(size_of(H) * size_of(T), degree));
      powers %= values;
      power = power * H * T;
    }
  }
}

BOOST_AUTO_TEST_CASE(pencil_pairs_agree_with_qz) {
  for (const uword n : half_orders) {
    Random random(n);
    const SymplecticPencil pencil = disguised(
        random, standard_pencil(random.matrix(n, n), random.symmetric(n), random.symmetric(n)));
    const PairedEigenvalues pairs = pencil_eigenvalues(pencil.N, pencil.L);
    const arma::cx_vec reference = arma::eig_pair(pencil.N, pencil.L);
    for (uword i = 0; i < n; ++i) {
      BOOST_TEST(arma::abs(reference - pairs.stable[i]).min() < 100 * stable_error(2 * n));
      BOOST_TEST(std::abs(pairs.stable[i] * pairs.partner[i] - 1.0) < 8 * eps);
      BOOST_TEST((std::abs(pairs.stable[i]) < 1 - 8 * eps) == (i >= pairs.on_boundary));
    }
  }
}

BOOST_AUTO_TEST_CASE(unimodular_eigenvalues_stay_on_the_circle) {
  const double pi = arma::datum::pi;
  const std::vector<std::pair<arma::vec, double>> cases = {
      {{1e-10, 1, 2}, 1e-14}, {{1, 2, pi - 1e-10}, 1e-14}, {{1e-6, 1, pi - 1e-6}, 1e-8}};
  for (const auto& [angles, error] : cases) {
    Random random(1);
    const SymplecticPencil pencil = disguised(random, {turning(angles), arma::eye(6, 6)});
    const PairedEigenvalues pairs = pencil_eigenvalues(pencil.N, pencil.L);
    BOOST_TEST(pairs.on_boundary == 3);
    BOOST_TEST(size_of(arma::arg(pairs.stable) - angles) < error);
  }
}

BOOST_AUTO_TEST_CASE(the_units_of_the_states_do_not_matter) {
  Random random(1);
  const mat M = random_hamiltonian(random, 6);
  const SymplecticPencil pencil =
      standard_pencil(random.matrix(6, 6), random.symmetric(6), random.symmetric(6));
  const arma::vec d = arma::exp2(arma::round(arma::log2(random.units(6, 16))));
  const arma::vec units = arma::join_cols(d, arma::vec(1 / d));
  const auto rescaled = [&](const mat& X) { return mat(X % (units * (1 / units.t()))); };
  BOOST_TEST(spectrum_distance(hamiltonian_eigenvalues(rescaled(M)).stable,
                               hamiltonian_eigenvalues(M).stable) < 1e-12);
  BOOST_TEST(spectrum_distance(pencil_eigenvalues(rescaled(pencil.N), rescaled(pencil.L)).stable,
                               pencil_eigenvalues(pencil.N, pencil.L).stable) < 1e-12);
}

BOOST_AUTO_TEST_CASE(zero_pairs_with_infinity) {
  Random random(1);
  const mat A = {{0, 1, 0}, {0, 0, 0}, {0, 0, 4}};
  const SymplecticPencil pencil = disguised(random, standard_pencil(A, arma::eye(3, 3), 0 * A));
  const PairedEigenvalues pairs = pencil_eigenvalues(pencil.N, pencil.L);
  BOOST_TEST(spectrum_distance(pairs.stable, {0.25, 0.0, 0.0}) < stable_error(6));
  BOOST_TEST(std::isinf(pairs.partner[1].real()));
  BOOST_TEST(std::isinf(pairs.partner[2].real()));
}

BOOST_AUTO_TEST_SUITE_END()
