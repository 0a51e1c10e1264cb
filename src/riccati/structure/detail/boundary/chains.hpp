#pragma once

#include <riccati/structure/detail/boundary/cluster_block.hpp>
#include <riccati/structure/jordan.hpp>

namespace riccati::detail {

/// Jordan chains of a cluster's matrix: K Z = Z (λI + N), nearly, where Z is an orthonormal Jordan
/// basis and N maps each of its groups into the earlier ones.
struct Chains {
  arma::cx_double eigenvalue{};
  std::vector<std::size_t> widths{};
  arma::cx_mat Z{};
  arma::cx_mat N{};
  /// The norm of the least change of the whole problem that makes the chains exact.
  double backward_error = 0;
};

/// The chains near a real Jordan basis of the whole problem, polished.
Chains polish_jordan_basis(const Eigenproblem& problem, const ClusterBlock& block,
                           arma::cx_double eigenvalue, const JordanBasis& Y);

/// The longest chains near this eigenvalue with a backward error within the noise, by a staircase
/// on K that polishes after every step. Singular values above `candidate` are never taken for zero.
Chains grow_chains(const Eigenproblem& problem, const ClusterBlock& block,
                   arma::cx_double eigenvalue, double candidate, double noise);

/// A real orthonormal basis of the first ⌊k/2⌋ vectors of every chain of length k, and of their
/// conjugates. It is isotropic.
arma::mat first_halves(const ClusterBlock& block, const Chains& chains);

/// The chains, and their conjugates, as a real Jordan basis of the whole problem.
JordanBasis real_jordan_basis(const ClusterBlock& block, const Chains& chains);

}  // namespace riccati::detail
