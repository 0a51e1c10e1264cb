#include <riccati/solvers/detail/scratch.hpp>

#include <cstdlib>

namespace riccati::detail {

void announce_heap_use(arma::uword order) {
  constexpr std::size_t matrices = 24;
  constexpr std::size_t largest_block = std::size_t{31} << 20U;  // glibc learns only up to 32 MiB.
  void* volatile block = std::malloc(
      std::min(matrices * sizeof(double) * static_cast<std::size_t>(order * order), largest_block));
  std::free(block);
}

}  // namespace riccati::detail
