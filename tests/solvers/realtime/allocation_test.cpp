#include <riccati/solvers/realtime/fixed_size.hpp>

#include <atomic>
#include <boost/test/unit_test.hpp>
#include <cerrno>
#include <cstdlib>

#include <riccati/solvers/dare.hpp>

namespace {
std::atomic<long> heap_requests{0};
}

// Counts at the level of malloc, because Armadillo and LAPACK do not go through operator new. A
// sanitizer owns malloc, and offers a hook instead.
extern "C" {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
void __sanitizer_malloc_hook(const volatile void*, std::size_t) { ++heap_requests; }
#else
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

void* malloc(std::size_t size) noexcept {
  ++heap_requests;
  return __libc_malloc(size);
}

void* calloc(std::size_t nmemb, std::size_t size) noexcept {
  ++heap_requests;
  return __libc_calloc(nmemb, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++heap_requests;
  return __libc_memalign(alignment, size);
}

int posix_memalign(void** memptr, std::size_t alignment, std::size_t size) noexcept {
  *memptr = aligned_alloc(alignment, size);
  return *memptr != nullptr ? 0 : ENOMEM;
}
#endif
}

BOOST_AUTO_TEST_SUITE(allocation_test)

namespace realtime = riccati::realtime;

// The heap requests of cold, warm and failing calls of both solvers on a chain of lags.
template <std::size_t N>
long requests_of_order() {
  realtime::Equation<N, 1> chain{.B = {{1}}, .R = {{1}}};
  for (std::size_t i = 0; i < N; ++i) {
    chain.A(i, i) = -0.5;
    chain.A((i + 1) % N, i) += 0.4;
    chain.Q(i, i) = 1;
  }
  realtime::Equation<N, 1> stuck = chain;
  stuck.A(0, 0) = 3;
  stuck.B(0, 0) = 0;
  realtime::Solution<N, 1> solution;

  const long before = heap_requests;
  int solved = 0;
  for (const auto solve : {realtime::care<N, 1>, realtime::dare<N, 1>}) {
    solved += solve(chain, solution, {}) == realtime::Status::solved ? 1 : 0;
    solved += solve(chain, solution, {.warm_start = true}) == realtime::Status::solved ? 1 : 0;
    solved += solve(stuck, solution, {.warm_start = true}) == realtime::Status::solved ? 1 : 0;
  }
  const long requests = heap_requests - before;
  BOOST_TEST(solved == 4);
  return requests;
}

BOOST_AUTO_TEST_CASE(no_call_touches_the_heap) {
  BOOST_TEST(requests_of_order<2>() == 0);
  BOOST_TEST(requests_of_order<5>() == 0);
  BOOST_TEST(requests_of_order<16>() == 0);
}

BOOST_AUTO_TEST_CASE(the_counter_sees_the_general_solver) {
  const arma::mat I(8, 8, arma::fill::eye);
  const riccati::Equation equation{.A = I, .B = I, .Q = I, .R = I};
  const long before = heap_requests;
  riccati::dare(equation);
  const long requests = heap_requests - before;
  BOOST_TEST(requests > 0);
}

BOOST_AUTO_TEST_SUITE_END()
