#include <riccati/structure/krylov/realization.hpp>

#include <boost/test/unit_test.hpp>

#include <riccati/structure/krylov/isotropic_arnoldi.hpp>
#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(realization_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

// An isotropic basis that is not orthonormal.
mat isotropic_basis(Random& random, uword n, uword k) {
  return random_orthogonal_symplectic(random, n).head_cols(k) * random.positive_definite(k);
}

mat adjoint_of(const mat& K) { return -j_times(times_j(K.t())); }

mat shift_of(const mat& X) {
  return X.tail_cols(X.n_cols - 1) * arma::pinv(mat(X.head_cols(X.n_cols - 1)));
}

// Skew-Hamiltonian, zero on all but the last column of X, and orthonormal. One column for each.
mat checked_directions(const std::vector<mat>& directions, const mat& X, double error) {
  mat flat(X.n_rows * X.n_rows, 0);
  for (const mat& direction : directions) {
    BOOST_TEST(skew_hamiltonian_defect(direction) == 0);
    BOOST_TEST(size_of(direction * X.head_cols(X.n_cols - 1)) <= error * size_of(X));
    flat.insert_cols(flat.n_cols, arma::vectorise(direction));
  }
  BOOST_TEST(orthogonality_error(flat) < stable_error(flat.n_rows));
  return flat;
}

std::vector<mat> directions_of(const RealizingFamily& family) {
  std::vector<mat> directions(family.dimension());
  for (uword i = 0; i < directions.size(); ++i) {
    directions[i] = family.direction(i);
  }
  return directions;
}

BOOST_AUTO_TEST_CASE(proposition_3) {
  Random random(1);
  const mat X = isotropic_basis(random, 4, 2);
  const mat H = skew_hamiltonian_mapping(X.col(0), X.col(1));
  BOOST_TEST(skew_hamiltonian_defect(H) == 0);
  BOOST_TEST(relative_error(H * X.col(0), X.col(1)) < stable_error(8));
  const auto code = ErrorCode::invalid_input;
  check_refusal([&] { skew_hamiltonian_mapping(X.col(0), j_times(X.col(0))); }, code, {"x'Jy = 0"});
  check_refusal([&] { skew_hamiltonian_mapping(0 * X.col(0), X.col(1)); }, code, {"x is zero"});
}

BOOST_AUTO_TEST_CASE(theorem_1_and_remark_1) {
  for (const uword n : half_orders) {
    for (const uword k : {uword{1}, (n + 1) / 2, n}) {
      Random random(n + k);
      const mat X = isotropic_basis(random, n, k);
      const mat H = least_norm_realization(X);
      BOOST_TEST(skew_hamiltonian_defect(H) == 0);
      BOOST_TEST(relative_error(H * X.head_cols(k - 1), X.tail_cols(k - 1)) <
                 stable_error(2 * n) * arma::cond(X));
    }
  }
}

// The dimension is checked against the rank of the linear map S ↦ S [x¹ ... xⁿ⁻¹] itself.
BOOST_AUTO_TEST_CASE(theorem_3) {
  for (uword n = 2; n <= 5; ++n) {
    Random random(n);
    const mat X = isotropic_basis(random, n, n);
    mat F;
    for (uword j = 0; j < 2 * n; ++j) {
      for (uword i = 0; i < j; ++i) {
        mat S = arma::zeros(2 * n, 2 * n);
        S(i, j) = 1;
        S(j, i) = -1;
        F.insert_cols(F.n_cols, arma::vectorise(mat(S * X.head_cols(n - 1))));
      }
    }
    BOOST_TEST(F.n_cols - arma::rank(F) == n * (n + 1) / 2);
    BOOST_TEST(realizing_family(X).dimension() == n * (n + 1) / 2);
  }
}

BOOST_AUTO_TEST_CASE(theorems_4_6_and_7_and_corollary_2) {
  for (const uword n : {2, 3, 7, 20, 100}) {
    Random random(n);
    const mat X = isotropic_basis(random, n, n);
    const RealizingFamily family = realizing_family(X);
    const mat& H = family.least_norm;
    const mat K = shift_of(X);
    const double error = stable_error(2 * n) * arma::cond(X);
    BOOST_TEST(relative_error(H, K + adjoint_of(K)) < error);
    BOOST_TEST(size_of(K * adjoint_of(K)) + size_of(adjoint_of(K) * K) <
               error * size_of(K * K.t()));
    BOOST_TEST(std::abs(arma::norm(H, 2) / arma::norm(K, 2) - 1) < error);
    for (const double step : {0.01, 10.0}) {
      const mat other = H + step * family.direction(random.integer(0, family.dimension() - 1));
      BOOST_TEST(relative_error(other * X.head_cols(n - 1), X.tail_cols(n - 1)) < error);
      BOOST_TEST(std::abs(size_of(other) / std::hypot(size_of(H), step) - 1) < error);
      BOOST_TEST(arma::norm(other, 2) >= (1 - error) * arma::norm(H, 2));
    }
  }
}

BOOST_AUTO_TEST_CASE(theorem_5_and_corollary_3) {
  for (const uword n : {2, 3, 7, 20}) {
    Random random(n);
    const mat H = least_norm_realization(random_orthogonal_symplectic(random, n).head_cols(n));
    const mat last_power = arma::powmat(H, static_cast<int>(n) - 1);
    BOOST_TEST(std::abs(arma::norm(H, 2) - 1) < stable_error(2 * n));
    BOOST_TEST(std::abs(arma::norm(last_power, 2) - 1) < stable_error(2 * n));
    BOOST_TEST(size_of(last_power * H) < stable_error(2 * n));
  }
}

BOOST_AUTO_TEST_CASE(both_bases_of_the_family_span_the_same_space) {
  Random random(1);
  // The last basis has unit vectors, which make the denominator of (34) zero.
  for (const mat& X :
       {isotropic_basis(random, 1, 1), isotropic_basis(random, 2, 2), isotropic_basis(random, 4, 2),
        isotropic_basis(random, 7, 7), mat(arma::eye(6, 3))}) {
    const mat direct =
        checked_directions(directions_of(realizing_family(X)), X, stable_error(X.n_rows));
    const mat iterated = checked_directions(kaczmarz_directions(X), X, 1e-13);
    BOOST_TEST(iterated.n_cols == direct.n_cols);
    BOOST_TEST(outside_range(iterated, direct) < 1e-12 * arma::cond(X));
  }
}

BOOST_AUTO_TEST_CASE(kaczmarz_is_seeded_and_capped) {
  Random random(1);
  const mat X = isotropic_basis(random, 3, 3);
  const mat first = kaczmarz_directions(X, {.seed = 7})[0];
  BOOST_TEST(relative_error(kaczmarz_directions(X, {.seed = 7})[0], first) == 0);
  BOOST_TEST(relative_error(kaczmarz_directions(X, {.seed = 8})[0], first) > 0.1);
  check_refusal([&] { kaczmarz_directions(X, {.max_sweeps = 2}); }, ErrorCode::no_convergence,
                {"2 sweeps"});
}

BOOST_AUTO_TEST_CASE(arnoldi_stays_isotropic_and_finds_each_double_eigenvalue_once) {
  for (const uword n : half_orders) {
    Random random(n);
    const mat W = j_times(random_skew(random, 2 * n));
    const arma::vec x = random.matrix(2 * n, 1);
    for (const uword steps : {(n + 1) / 2, n + 5}) {
      const IsotropicArnoldi arnoldi = isotropic_arnoldi(W, x, steps);
      const uword k = std::min(steps, n);
      BOOST_TEST_REQUIRE(arnoldi.Q.n_cols == k);
      mat product = arnoldi.Q * arnoldi.H;
      product.col(k - 1) += arnoldi.r;
      BOOST_TEST(size_of(product - W * arnoldi.Q) < stable_error(2 * n) * size_of(W));
      BOOST_TEST(orthosymplectic_error(arma::join_rows(arnoldi.Q, j_times(-arnoldi.Q))) <
                 stable_error(2 * n));
      BOOST_TEST(below_subdiagonal(arnoldi.H, 1) == 0);
      if (k == n) {
        BOOST_TEST(spectrum_distance(arma::repmat(arma::eig_gen(arnoldi.H), 2, 1),
                                     arma::eig_gen(W)) < 10 * stable_error(2 * n) * size_of(W));
      }
    }
  }
  BOOST_TEST(isotropic_arnoldi(mat(arma::eye(6, 6)), arma::ones(6), 3).Q.n_cols == 1);
}

BOOST_AUTO_TEST_CASE(refusals) {
  const auto code = ErrorCode::invalid_input;
  const mat X = Random(1).matrix(6, 2);
  check_refusal([&] { least_norm_realization(X); }, code, {"isotropic"});
  check_refusal([] { realizing_family(arma::ones(6, 2)); }, code, {"dependent"});
  const auto turn = [](const arma::vec& x) { return arma::vec(j_times(x)); };
  check_refusal([&] { isotropic_arnoldi(turn, X.col(0), 2); }, code, {"skew-Hamiltonian"});
}

BOOST_AUTO_TEST_SUITE_END()
