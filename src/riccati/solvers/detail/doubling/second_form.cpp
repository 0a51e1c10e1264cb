#include <riccati/detail/scaling.hpp>
#include <riccati/solvers/detail/doubling/doubling.hpp>
#include <riccati/solvers/detail/doubling/progress.hpp>
#include <riccati/solvers/detail/probe.hpp>
#include <riccati/structure/detail/lapack_blas.hpp>
#include <riccati/structure/detail/lapack_lu.hpp>

// Over one interval the states x and costates p satisfy x₀ = P p₀ - U'p₁ and x₁ = U p₀ - T p₁.
// Joining two intervals eliminates the costate between them with Z = P + T, which is positive
// definite: P -= U'Z⁻¹U, T -= U Z⁻¹U' and U = U Z⁻¹U. Then U vanishes, and P tends to X⁻¹.
namespace riccati::detail {
namespace {

// The geometric mean of the eigenvalues of L L'.
double mean_eigenvalue(const arma::mat& L) {
  return std::exp(2 * arma::mean(arma::vec(arma::log(L.diag()))));
}

struct InverseWeight {
  arma::mat inverse{};
  double condition = 0;        // The mean of size / eigenvalue.
  double mean_eigenvalue = 0;  // Set where uses_mean() holds.
};

bool uses_mean(const InverseWeight& weight, arma::uword order) {
  return weight.condition > tolerance::even_weight || order < tolerance::min_probed_order;
}

// Empty unless Q is positive definite and inverting it loses fewer digits than a lift would.
InverseWeight safe_inverse(const arma::mat& Q, double size) {
  InverseWeight weight{.inverse = Q};
  arma::mat& M = weight.inverse;
  if (Q.is_diagmat()) {
    M.diag() = 1 / arma::clamp(arma::vec(Q.diag()), 0, arma::datum::inf);
  } else if (!lapack::cholesky_lower(M)) {
    return {};
  } else {
    weight.mean_eigenvalue = mean_eigenvalue(M);
    if (!lapack::invert_from_cholesky(M)) {
      return {};
    }
  }
  weight.condition = arma::trace(M) * size / static_cast<double>(Q.n_rows);
  if (!(weight.condition < tolerance::invertible_weight)) {
    return {};
  }
  if (weight.mean_eigenvalue == 0 && uses_mean(weight, Q.n_rows)) {
    weight.mean_eigenvalue = mean_eigenvalue(arma::sqrt(Q));
  }
  return weight;
}

// The eigenvalues of Q W have the same product as the squared moduli of the poles, and for an even
// Q about the same extremes. Returns the middle modulus, or 0 if the squares are too far apart to
// be told from rounding.
double middle_shift(const arma::mat& Q, const InverseWeight& weight, const arma::mat& W,
                    arma::mat& factor) {
  factor = W;
  if (!lapack::cholesky_lower(factor)) {
    return 0;
  }
  if (uses_mean(weight, W.n_rows)) {
    return std::sqrt(weight.mean_eigenvalue) * std::sqrt(mean_eigenvalue(factor));
  }
  const double largest =
      dominant_modulus(W.n_rows, tolerance::probe_steps,
                       [&](const arma::vec& v) -> arma::vec { return Q * arma::vec(W * v); });
  const double inverse = dominant_modulus(
      W.n_rows, tolerance::probe_steps,
      [&](const arma::vec& v) { return lapack::solve_from_cholesky(factor, weight.inverse * v); });
  return largest * inverse < tolerance::squared_spread ? std::sqrt(std::sqrt(largest / inverse))
                                                       : 0;
}

class SecondForm {
 public:
  explicit SecondForm(Scratch& scratch)
      : P_(scratch.doubling[0]),
        T_(scratch.doubling[1]),
        U_(scratch.doubling[2]),
        V_(scratch.doubling[3]),
        Z_(scratch.doubling[4]) {}

  // The discrete equation itself has P = Q⁻¹, U = A Q⁻¹ and T = A Q⁻¹A' + G.
  void start(const StandardForm& form, const arma::mat& inverse_Q) {
    P_ = inverse_Q;
    if (inverse_Q.is_diagmat()) {
      U_ = form.A;
      scale_in_place(U_, arma::ones(U_.n_rows), inverse_Q.diag());
    } else {
      U_ = form.A * inverse_Q;
    }
    T_ = form.G;
    lapack::gemm_lower(1.0, U_, lapack::transpose(form.A), 1.0, T_);
  }

  // The implicit midpoint rule with step 2/γ, times 2/γ. Returns γ, or 0.
  double cayley_transform(const arma::mat& Q, const InverseWeight& weight) {
    lapack::mirror_lower(T_);
    const double shift = middle_shift(Q, weight, T_, Z_);
    if (!std::isnormal(shift)) {
      return 0;
    }
    V_ = U_.t();
    const double step = 1 / shift;
#pragma omp simd
    for (arma::uword i = 0; i < P_.n_elem; ++i) {
      const double inverse = P_[i];
      const double square = T_[i] * step * step;
      const double even = (U_[i] + V_[i]) * step;
      P_[i] = inverse + square - even;
      T_[i] = inverse + square + even;
      U_[i] = inverse - square + (U_[i] - V_[i]) * step;
    }
    return shift;
  }

  // Returns the largest relative change of a diagonal entry of P; not finite after a breakdown.
  double advance_P() {
    Z_ = P_ + T_;
    if (!lapack::cholesky_lower(Z_)) {
      return arma::datum::nan;
    }
    V_ = U_.t();
    lapack::divide_by_transposed_lower(V_, Z_);
    const arma::vec before = P_.diag();
    lapack::syrk_lower(-1.0, V_, 1.0, P_);
    double change = 0;
    for (arma::uword i = 0; i < before.n_elem; ++i) {
      change = std::max(change, std::abs(before[i] / P_.at(i, i) - 1));
    }
    return change;
  }

  void advance_rest() {
    lapack::divide_by_transposed_lower(U_, Z_);
    lapack::syrk_lower(-1.0, U_, 1.0, T_);
    lapack::gemm(1.0, U_, lapack::transpose(V_), 0.0, Z_);
    U_.swap(Z_);
  }

  // Empty if rounding has left P indefinite.
  arma::mat solution(double factor) {
    return lapack::cholesky_lower(P_) && lapack::invert_from_cholesky(P_) ? arma::mat(factor * P_)
                                                                          : arma::mat();
  }

 private:
  arma::mat& P_;  // P and T are kept in their lower triangles.
  arma::mat& T_;
  arma::mat& U_;
  arma::mat& V_;
  arma::mat& Z_;
};

// With very few inputs the first form keeps G in low rank for as many steps as most problems need.
bool low_rank_pays(const StandardForm& form) {
  return !form.F.is_empty() && form.F.n_rows >= tolerance::low_rank_ratio * form.F.n_cols;
}

// A lift costs a Newton step or two. With few inputs the first form is as cheap without one.
bool lift_pays(const StandardForm& form) {
  return form.A.n_rows >= tolerance::min_lifted_order &&
         (form.F.is_empty() || 8 * form.F.n_cols > form.F.n_rows);
}

}  // namespace

Doubling double_second_form(StandardForm form, Time time, Scratch& scratch) {
  if (!form.G_semidefinite || (time == Time::continuous && low_rank_pays(form))) {
    return {};
  }
  InverseWeight weight = safe_inverse(form.Q, form.Q_size);
  const bool lifted = weight.inverse.is_empty() && lift_pays(form);
  if (lifted) {
    form.Q.diag() += tolerance::weight_lift * form.Q_size;
    weight = safe_inverse(form.Q, form.Q_size);
  }
  if (weight.inverse.is_empty()) {
    return {};
  }
  SecondForm pencil(scratch);
  pencil.start(form, weight.inverse);
  const double shift = time == Time::continuous ? pencil.cayley_transform(form.Q, weight) : 1;
  form = {};
  DoublingProgress progress;
  const int max_steps =
      lifted ? tolerance::max_lifted_doublings : tolerance::max_second_form_doublings;
  for (int step = 0; step < max_steps && shift > 0; ++step) {
    const double update = pencil.advance_P();
    if (!std::isfinite(update)) {
      break;
    }
    if (progress.converged_after(update)) {
      return {.X = pencil.solution(time == Time::continuous ? 2 / shift : 1),
              .shift = shift,
              .inverse_Q = lifted ? arma::mat() : std::move(weight.inverse)};
    }
    pencil.advance_rest();
  }
  return {};
}

}  // namespace riccati::detail
