#include <riccati/solvers/detail/lyapunov/power_series.hpp>

#include <riccati/detail/scaling.hpp>
#include <riccati/detail/tolerances/equations.hpp>
#include <riccati/solvers/detail/probe.hpp>
#include <riccati/structure/detail/dispatch.hpp>
#include <riccati/structure/detail/lapack_blas.hpp>
#include <riccati/structure/detail/lapack_lu.hpp>

namespace riccati::detail {
namespace {

// Clears entries whose products would be subnormal, which is slow, and returns the Frobenius norm.
RICCATI_VECTOR_CLONES
double flush_tiny(arma::fmat& M) {
  constexpr float tiny = 0x1p-60F;
  float* entries = M.memptr();
  float sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
  for (arma::uword i = 0; i < M.n_elem; ++i) {
    const float entry = entries[i];
    entries[i] = std::abs(entry) < tiny ? 0.0F : entry;
    sum += entry * entry;
  }
  return std::sqrt(sum);
}

template <typename To, typename From>
void convert_scaled(const arma::Mat<From>& from, double factor, arma::Mat<To>& to) {
  to.set_size(from.n_rows, from.n_cols);
  const From* source = from.memptr();
  To* target = to.memptr();
#pragma omp simd
  for (arma::uword i = 0; i < from.n_elem; ++i) {
    target[i] = static_cast<To>(factor * source[i]);
  }
}

}  // namespace

// With M = (A/γ - E)⁻¹ the equation is X = S'XS + (2/γ) M'CM for S = I + 2EM. In discrete time
// M = E⁻¹ and S = AM.
bool PowerSeries::first_power(const arma::mat& A, const arma::mat& E, Time time, double shift) {
  arma::fmat& M = scratch_.series[0];
  arma::fmat& S = scratch_.powers[0];
  arma::fmat mass;
  convert_scaled(E, 1, mass);
  if (time == Time::discrete) {
    convert_scaled(A, 1, S);
    transformed_ = !E.is_empty();
    if (transformed_) {
      M = mass;
      if (!lapack::invert(M)) {
        return false;
      }
      S = S * M;
    }
    return true;
  }
  transformed_ = true;
  factor_ = 2 / shift;
  convert_scaled(A, 1 / shift, M);
  if (E.is_empty()) {
    M.diag() -= 1;
  } else {
    M -= mass;
  }
  if (!lapack::invert(M)) {
    return false;
  }
  flush_tiny(M);
  S = E.is_empty() ? arma::fmat(2 * M) : arma::fmat(2 * mass * M);
  S.diag() += 1;
  return true;
}

PowerSeries::PowerSeries(const arma::mat& A, const arma::mat& E, Time time, double shift,
                         Scratch& scratch)
    : scratch_(scratch) {
  auto& powers = scratch.powers;
  powers.resize(tolerance::max_series_levels);
  if (!first_power(A, E, time, shift)) {
    return;
  }
  arma::fvec probe = probe_vector<float>(A.n_rows);
  double terms = 1;  // About Σ ‖Sᵏ‖₂², the norm of the inverse operator.
  for (std::size_t level = 0; level < powers.size(); ++level) {
    arma::fmat& S = powers[level];
    if (level > 0) {
      S.set_size(A.n_rows, A.n_rows);
      lapack::gemm(1.0F, powers[level - 1], powers[level - 1], 0.0F, S);
    }
    const double norm = flush_tiny(S);
    if (norm <= tolerance::last_series_power) {
      levels_ = level + 1;
      sensitivity_ = 2 * terms / (time == Time::discrete ? 1 : shift);
      const double typical = frobenius(A) / std::sqrt(static_cast<double>(A.n_rows));
      accuracy_ = tolerance::series_rounding * (terms + sensitivity_ * typical) + std::pow(norm, 4);
      return;
    }
    probe = S.t() * arma::fvec(S * probe);
    const float squared_norm = std::sqrt(arma::dot(probe, probe));
    probe /= squared_norm;
    terms += std::ldexp(
        std::max(static_cast<double>(squared_norm), norm * norm / static_cast<double>(A.n_rows)),
        static_cast<int>(level));
    if (!(terms < tolerance::series_condition) || !std::isfinite(squared_norm)) {
      return;
    }
  }
}

arma::mat PowerSeries::solve(const arma::mat& C) const {
  arma::fmat& X = scratch_.series[1];
  arma::fmat& product = scratch_.series[2];
  const double size = nearest_power_of_two(frobenius(C));
  convert_scaled(C, 1 / size, X);
  product.set_size(C.n_rows, C.n_cols);
  const auto congruence = [&](const arma::fmat& S, float kept) {
    flush_tiny(X);
    lapack::gemm(1.0F, X, S, 0.0F, product);
    lapack::gemm_lower(1.0F, lapack::transpose(S), product, kept, X);
    lapack::mirror_lower(X);
  };
  if (transformed_) {
    congruence(scratch_.series[0], 0);
  }
  for (std::size_t level = 0; level < levels_; ++level) {
    congruence(scratch_.powers[level], 1);
  }
  arma::mat solution;
  convert_scaled(X, factor_ * size, solution);
  return solution;
}

}  // namespace riccati::detail
