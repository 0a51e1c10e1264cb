#pragma once

#include <riccati/structure/detail/boundary/boundary_part.hpp>
#include <riccati/structure/detail/lapack_schur.hpp>

namespace riccati::detail {

/// A Schur form, with its right vectors, and the boundary eigenvalues that were confirmed in it.
struct Survey {
  lapack::SchurForm form{};
  std::vector<BoundaryPart> parts{};
};

/// `noise` is the norm of the changes of the problem that count as rounding, and `size` the norm
/// of the problem that it came from.
Survey survey_boundary(const Eigenproblem& problem, double size, double noise);

}  // namespace riccati::detail
