#pragma once

#include <armadillo>
#include <array>
#include <vector>

namespace riccati::detail {

/// The n×n buffers of the fast path, which a Workspace keeps from one call to the next.
struct Scratch {
  std::array<arma::mat, 5> doubling{};
  std::vector<arma::fmat> powers{};
  std::array<arma::fmat, 3> series{};
};

/// Allocates and frees, untouched, one block of the size that a solve needs in all. glibc returns
/// free memory to the system once it exceeds twice the largest block seen, so without this every
/// call would fault its many smaller matrices in again, which can double its time.
void announce_heap_use(arma::uword order);

}  // namespace riccati::detail
