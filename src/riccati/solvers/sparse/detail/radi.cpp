#include <riccati/solvers/sparse/detail/radi.hpp>

#include <riccati/detail/tolerances/sparse.hpp>

namespace riccati::detail {
namespace {

// Solves YΛ + Λ'Y = M, where Λ = -Re σ I, plus Im σ Ω with Ω = [0 -I; I 0] for a complex shift.
// The parts of M that commute and anticommute with Ω are solved for separately.
arma::mat solve_shift_equation(const arma::mat& M, arma::cx_double shift) {
  const double a = shift.real();
  if (shift.imag() == 0) {
    return M / (-2 * a);
  }
  const arma::uword p = M.n_rows / 2;
  arma::mat Omega(2 * p, 2 * p, arma::fill::zeros);
  Omega.diag(static_cast<arma::sword>(p)).fill(-1);
  Omega.diag(-static_cast<arma::sword>(p)).fill(1);
  const arma::mat turned = Omega * M * Omega;
  const arma::mat anticommuting = (M + turned) / (4 * std::abs(shift));
  const arma::cx_double unit = shift / std::abs(shift);
  return (M - turned) / (-4 * a) - unit.real() * anticommuting -
         unit.imag() * arma::mat(anticommuting * Omega);
}

// The columns from `first` on of each of the `parts` equal parts of X.
arma::uvec columns_of_parts(arma::uword total, arma::uword parts, arma::uword first,
                            arma::uword count) {
  arma::uvec columns(parts * count);
  for (arma::uword i = 0; i < columns.n_elem; ++i) {
    columns[i] = (i / count) * (total / parts) + first + i % count;
  }
  return columns;
}

}  // namespace

double gram_norm(const arma::mat& W) { return arma::norm(arma::mat(W.t() * W), "fro"); }

Radi::Radi(SparseClosedLoop& loop, arma::mat W, double sign, arma::mat probes)
    : loop_(loop),
      W_(std::move(W)),
      sign_(sign),
      probes_(std::move(probes)),
      residual_(gram_norm(W_)) {}

std::optional<RadiStep> Radi::step() {
  if (shift_pays_) {
    if (std::optional<RadiStep> step = step_at_present_shift()) {
      return step;
    }
  }
  arma::cx_double shift = ProjectedLoop(loop_, arma::join_rows(W_, latest_)).best_shift(W_, sign_);
  // The mirror image of an unstable mode is a natural shift, and makes A + σE singular.
  for (int nudges = 0; nudges <= tolerance::max_shift_nudges; ++nudges) {
    if (loop_.set_shift(shift)) {
      if (std::optional<RadiStep> step = step_at_present_shift()) {
        return step;
      }
    }
    shift *= tolerance::shift_nudge;
  }
  return std::nullopt;
}

// With Ac'V = WG + E'VΛ and G = [I 0], adding sign·V Y⁻¹ V' to X turns W into W + E'V Y⁻¹ G',
// provided that YΛ + Λ'Y = G'G + sign·V'BB'V.
std::optional<RadiStep> Radi::step_at_present_shift() {
  const std::optional<ShiftedSolution> solution = loop_.solve(arma::join_rows(W_, probes_));
  if (!solution) {
    return std::nullopt;
  }
  const arma::uword p = W_.n_cols;
  const arma::uword total = solution->V.n_cols;
  const arma::uword parts = total / (p + probes_.n_cols);
  const arma::uvec own = columns_of_parts(total, parts, 0, p);
  const arma::mat V = solution->V.cols(own);
  const arma::mat VB = V.t() * loop_.input();
  arma::mat M = sign_ * (VB * VB.t());
  for (arma::uword i = 0; i < p; ++i) {
    M.at(i, i) += 1;
  }
  arma::mat root;  // Y⁻¹ = root root'
  const arma::mat Y = arma::symmatu(solve_shift_equation(M, loop_.shift()));
  if (!Y.is_finite() || !arma::chol(root, Y) || !arma::inv(root, arma::trimatu(arma::mat(root)))) {
    return std::nullopt;
  }

  const arma::mat update = arma::mat(solution->mass.cols(own)) * arma::mat(root * root.t());
  RadiStep step{.Z = V * root,
                .gain_change = update * VB,
                .error = 2 * arma::norm(arma::mat(solution->defect.cols(own)), "fro") *
                         arma::norm(update, "fro")};
  W_ += update.head_cols(p);
  if (sign_ != 0) {
    loop_.set_gain(loop_.gain() + sign_ * step.gain_change);
  }
  if (!probes_.is_empty()) {
    advance_probes(solution->mass.cols(columns_of_parts(total, parts, p, probes_.n_cols)));
  }
  remember(V);
  const double before = std::exchange(residual_, gram_norm(W_));
  shift_pays_ = residual_ <= std::pow(tolerance::shift_reuse, static_cast<double>(parts)) * before;
  return step;
}

void Radi::advance_probes(const arma::mat& mass) {
  const double a = loop_.shift().real();
  const double b = loop_.shift().imag();
  if (b == 0) {
    probes_ -= 2 * a * mass;
  } else {
    probes_ -= 4 * a * (mass.head_cols(probes_.n_cols) + (a / b) * mass.tail_cols(probes_.n_cols));
  }
  const double size = gram_norm(probes_);
  if (size <= tolerance::decayed_probes) {
    probes_.reset();
  }
}

void Radi::remember(const arma::mat& V) {
  const arma::uword limit =
      std::clamp<arma::uword>(tolerance::shift_basis_blocks * W_.n_cols, tolerance::min_shift_basis,
                              tolerance::max_shift_basis);
  const arma::uword kept = std::min(latest_.n_cols, limit - std::min(limit, V.n_cols));
  latest_ = arma::mat(arma::join_rows(V, latest_.head_cols(kept)));
}

std::optional<UnstableMode> Radi::unstable_mode() const {
  const arma::mat directions = arma::join_rows(W_, latest_);
  return directions.is_finite() ? ProjectedLoop(loop_, directions).unstable_mode() : std::nullopt;
}

}  // namespace riccati::detail
