#pragma once

#include <riccati/structure/boundary_eigenvalue.hpp>
#include <riccati/structure/detail/boundary/eigenproblem.hpp>
#include <riccati/structure/detail/lapack_schur.hpp>

namespace riccati::detail {

struct BoundaryPart {
  BoundaryEigenvalue structure{};
  /// The first half of each chain, rounded down. Where every block has size 1, so that the halves
  /// are empty, the whole eigenspace instead. Real and orthonormal.
  arma::mat basis{};
  std::vector<arma::uword> members{};  ///< Positions of its cluster in the Schur form.

  [[nodiscard]] bool semisimple() const { return structure.partial_multiplicities.back() == 1; }
  [[nodiscard]] bool has_odd_block() const;
};

/// A Schur form, with its right vectors, and the boundary eigenvalues that were confirmed in it.
struct Survey {
  lapack::SchurForm form{};
  std::vector<BoundaryPart> parts{};
};

/// `noise` is the norm of the changes of the problem that count as rounding, and `size` the norm
/// of the problem that it came from.
Survey survey_boundary(const Eigenproblem& problem, double size, double noise);

}  // namespace riccati::detail
