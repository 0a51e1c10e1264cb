#pragma once

#include <armadillo>
#include <array>

#include <riccati/structure/symplectic.hpp>
#include <support/random.hpp>

// Random matrices with symplectic structure, and measures of how well a result keeps it.
namespace riccati::test {

/// The half orders n that decompositions are tested at.
inline constexpr std::array<arma::uword, 7> half_orders = {1, 2, 3, 4, 7, 20, 100};

/// What a backward stable computation of this order may lose.
double stable_error(arma::uword order);

/// [A B; C D]
arma::mat blocks(const arma::mat& A, const arma::mat& B, const arma::mat& C, const arma::mat& D);

arma::cx_mat random_complex(Random& random, arma::uword rows, arma::uword columns);
arma::mat random_skew(Random& random, arma::uword n);

/// These have order 2n.
arma::mat random_hamiltonian(Random& random, arma::uword n);
arma::mat random_orthogonal_symplectic(Random& random, arma::uword n);
/// U diag(σ, 1/σ) V' with random orthogonal symplectic U and V.
arma::mat random_symplectic(Random& random, const arma::vec& sigma);

/// N = [A 0; -H I] and L = [I G; 0 A'].
SymplecticPencil standard_pencil(const arma::mat& A, const arma::mat& G, const arma::mat& H);
/// P (N, L) U with random orthogonal P and orthogonal symplectic U.
SymplecticPencil disguised(Random& random, const SymplecticPencil& pencil);

/// Frobenius norms: of X, of U'U - I, and of what lies below the given subdiagonal of X.
double size_of(const arma::mat& X);
double orthogonality_error(const arma::mat& U);
double orthogonality_error(const arma::cx_mat& U);
double below_subdiagonal(const arma::mat& X, arma::uword subdiagonal);

/// The larger of ‖U'U - I‖ and ‖U'JU - J‖.
double orthosymplectic_error(const arma::mat& U);

/// ‖(I - P)X‖ / ‖X‖, where P projects on the range of `basis`.
double outside_range(const arma::mat& X, const arma::mat& basis);

/// The largest distance when each wanted number is matched with the nearest one still free.
double spectrum_distance(const arma::cx_vec& got, const arma::cx_vec& want);

}  // namespace riccati::test
