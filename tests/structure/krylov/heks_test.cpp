#include <riccati/structure/krylov/heks.hpp>

#include <boost/test/unit_test.hpp>

#include <support/checks.hpp>
#include <support/structured.hpp>

BOOST_AUTO_TEST_SUITE(heks_test)
using namespace riccati;
using namespace riccati::test;
using arma::mat;
using arma::uword;

// JK with K positive definite never breaks down (Remark 4.2).
mat definite_hamiltonian(Random& random, uword n) {
  return j_times(random.positive_definite(2 * n));
}

mat projected(const mat& S, const mat& X) { return -j_times(S.t() * j_times(X * S)); }

// 1 where (4.3), or (5.6) and (5.7) for the inverse, allow an entry.
mat allowed_entries(uword r, uword s, bool inverse) {
  const uword k = r + s;
  mat coupled = arma::eye(k, k);
  for (uword j = 0; j < s; ++j) {
    coupled(s - 1 - j, s + j) = 1;
    if (j + 1 < r) {
      coupled(s - 1 - j, s + j + 1) = 1;
    }
  }
  for (uword i = inverse ? 0 : s; i + 1 < (inverse ? s : k); ++i) {
    coupled(i, i + 1) = 1;
  }
  coupled = arma::symmatu(coupled);
  const mat identity = arma::eye(k, k);
  return blocks(0 * identity, inverse ? identity : coupled, inverse ? coupled : identity,
                0 * identity);
}

void check_projection(const mat& form, const mat& dense, const mat& allowed, double error) {
  BOOST_TEST(relative_error(form, dense) < error);
  BOOST_TEST(size_of(form % (1 - allowed)) == 0);
  BOOST_TEST(arma::accu(form != 0) == static_cast<uword>(arma::accu(allowed)));
  BOOST_TEST(hamiltonian_defect(form) == 0);
}

BOOST_AUTO_TEST_CASE(the_basis_is_j_orthogonal_and_the_projections_have_their_patterns) {
  for (const bool definite : {true, false}) {
    for (uword pairs = 1; pairs <= 9; ++pairs) {
      for (const bool reorthogonalize : {true, false}) {
        Random random(pairs);
        // The indefinite matrix has real eigenvalues, spread evenly.
        const mat D = arma::diagmat(arma::linspace(1, 4, 60));
        const mat U = random_orthogonal_symplectic(random, 60);
        const mat H = definite ? definite_hamiltonian(random, 60)
                               : mat(U * blocks(D, 0 * D, 0 * D, -D) * U.t());
        const arma::vec u = random.matrix(120, 1);
        const HamiltonianKrylov krylov = heks(hamiltonian_operator(H), u, pairs, {reorthogonalize});
        BOOST_TEST_REQUIRE((krylov.r == (pairs + 1) / 2 && krylov.s == pairs / 2));
        BOOST_TEST((krylov.end == KrylovEnd::complete));
        BOOST_TEST(relative_error(krylov.S.col(krylov.s), arma::normalise(u)) < stable_error(1));
        const double error = stable_error(120) * (definite ? 1 : std::pow(size_of(krylov.S), 2));
        BOOST_TEST(symplectic_defect(krylov.S) < (reorthogonalize ? stable_error(120) : error));
        check_projection(krylov.H, projected(krylov.S, H),
                         allowed_entries(krylov.r, krylov.s, false), error);
        check_projection(krylov.inverse, projected(krylov.S, H.i()),
                         allowed_entries(krylov.r, krylov.s, true), error);
        BOOST_TEST(outside_range(arma::powmat(H, 2 * static_cast<int>(krylov.r) - 1) * u,
                                 krylov.S) < error);
        BOOST_TEST(outside_range(arma::powmat(H, -2 * static_cast<int>(krylov.s)) * u, krylov.S) <
                   error);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(lanczos_gives_a_j_tridiagonal_projection_without_solves) {
  Random random(1);
  const mat H = definite_hamiltonian(random, 30);
  const arma::vec u = random.matrix(60, 1);
  HamiltonianOperator products_only = hamiltonian_operator(H);
  products_only.solve = nullptr;
  const HamiltonianKrylov krylov = hamiltonian_lanczos(products_only, u, 6);
  BOOST_TEST(symplectic_defect(krylov.S) < stable_error(60));
  check_projection(krylov.H, projected(krylov.S, H), allowed_entries(6, 0, false),
                   stable_error(60));
  BOOST_TEST(outside_range(arma::powmat(H, 11) * u, krylov.S) < stable_error(60));
  check_refusal([&] { heks(products_only, u, 2); }, ErrorCode::invalid_input, {"solve", "missing"});
}

BOOST_AUTO_TEST_CASE(four_vectors_take_four_products_and_three_solves) {
  Random random(1);
  const HamiltonianOperator H = hamiltonian_operator(definite_hamiltonian(random, 30));
  uword products = 0;
  uword solves = 0;
  const HamiltonianOperator counted{.order = 60,
                                    .product =
                                        [&](const arma::vec& x) {
                                          ++products;
                                          return H.product(x);
                                        },
                                    .solve =
                                        [&](const arma::vec& x) {
                                          ++solves;
                                          return H.solve(x);
                                        }};
  for (uword k = 1; k <= 6; ++k) {
    products = solves = 0;
    BOOST_TEST(heks(counted, arma::ones(60), 2 * k).S.n_cols == 4 * k);
    BOOST_TEST(products == 4 * k);
    BOOST_TEST(solves == 3 * k);
  }
}

BOOST_AUTO_TEST_CASE(reorthogonalisation_keeps_what_short_recurrences_lose) {
  const mat D = arma::diagmat(arma::logspace(0, 3, 50));
  const HamiltonianOperator H = hamiltonian_operator(blocks(0 * D, D, -D, 0 * D));
  BOOST_TEST(symplectic_defect(heks(H, arma::ones(100), 40).S) < stable_error(100));
  BOOST_TEST(symplectic_defect(heks(H, arma::ones(100), 40, {.reorthogonalize = false}).S) > 1e-6);
}

BOOST_AUTO_TEST_CASE(an_invariant_space_ends_in_a_lucky_breakdown) {
  for (const auto method : {heks, hamiltonian_lanczos}) {
    for (const bool reorthogonalize : {true, false}) {
      for (uword modes = 1; modes <= 5; ++modes) {
        const mat D = arma::diagmat(arma::regspace(1, 5));
        arma::vec u = arma::zeros(10);
        u.head(modes).ones();
        const HamiltonianKrylov krylov =
            method(hamiltonian_operator(blocks(0 * D, D, -D, 0 * D)), u, 8, {reorthogonalize});
        BOOST_TEST((krylov.end == KrylovEnd::lucky_breakdown));
        BOOST_TEST_REQUIRE(krylov.S.n_cols == 2 * modes);
        const arma::vec frequencies = arma::sort(arma::imag(arma::eig_gen(krylov.H)));
        BOOST_TEST(relative_error(frequencies.tail(modes), arma::vec(D.diag()).head(modes)) <
                   1e-12);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_zero_pivot_is_reported_as_a_serious_breakdown) {
  const mat D = arma::diagmat(arma::vec{1, 2, 4});
  const HamiltonianOperator H = hamiltonian_operator(blocks(D, 0 * D, 0 * D, -D));
  // With the moments m(k) = Σ uᵢ uₙ₊ᵢ dᵢᵏ, the first pivot vanishes with m(1), HEKS's second with
  // m(1) m(-3) - m(-1)², and that of Lanczos with m(1) m(5) - m(3)².
  const auto pairs_before_breakdown = [&](auto method, const arma::vec& weights) {
    const HamiltonianKrylov krylov =
        method(H, arma::join_cols(arma::vec(arma::ones(3)), weights), 3, KrylovOptions{});
    BOOST_TEST((krylov.end == KrylovEnd::serious_breakdown));
    BOOST_TEST(krylov.S.is_finite());
    return krylov.r + krylov.s;
  };
  BOOST_TEST(pairs_before_breakdown(heks, {2, 1, -1}) == 0);
  BOOST_TEST(pairs_before_breakdown(hamiltonian_lanczos, {0, 0, 0}) == 0);
  BOOST_TEST(pairs_before_breakdown(heks, {1, 1, -8.0 / 27}) == 1);
  BOOST_TEST(pairs_before_breakdown(hamiltonian_lanczos, {1, 1, -1.0 / 114}) == 1);
}

BOOST_AUTO_TEST_CASE(sparse_and_dense_operators_agree) {
  Random random(1);
  const mat H = definite_hamiltonian(random, 20);
  const arma::vec u = random.matrix(40, 1);
  BOOST_TEST(relative_error(heks(hamiltonian_operator(arma::sp_mat(H)), u, 6).S,
                            heks(hamiltonian_operator(H), u, 6).S) < stable_error(40));
}

BOOST_AUTO_TEST_CASE(refusals) {
  const auto code = ErrorCode::invalid_input;
  const arma::vec u = {1, 2, 3, 5};
  const mat singular = j_times(arma::diagmat(arma::vec{1, 1, 1, 0}));
  check_refusal([] { hamiltonian_operator(arma::sp_mat(arma::speye(4, 4))); }, code,
                {"Hamiltonian"});
  check_refusal([&] { heks(hamiltonian_operator(singular), u, 2); }, code, {"singular"});
  check_refusal([&] { heks(hamiltonian_operator(arma::sp_mat(singular)), u, 2); }, code,
                {"singular"});
  check_refusal([&] { heks(hamiltonian_operator(singular), 0 * u, 2); }, code, {"is zero"});
  const mat X = Random(1).matrix(4, 4);
  const auto times_x = [&](const arma::vec& x) { return arma::vec(X * x); };
  check_refusal([&] { hamiltonian_lanczos({4, times_x}, u, 2); }, code, {"must be Hamiltonian"});
}

BOOST_AUTO_TEST_SUITE_END()
