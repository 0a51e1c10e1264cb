#include <riccati/structure/detail/boundary/chains.hpp>

#include <riccati/detail/tolerances/boundary.hpp>
#include <riccati/structure/detail/boundary/polish.hpp>
#include <riccati/structure/detail/factors.hpp>

namespace riccati::detail {
namespace {

// Extends an orthonormal basis by the `count` directions in which `vectors` leave it the most.
template <typename Scalar>
void extend_basis(arma::Mat<Scalar>& basis, arma::Mat<Scalar> vectors, arma::uword count) {
  for (int pass = 0; pass < 2; ++pass) {
    vectors -= basis * arma::Mat<Scalar>(basis.t() * vectors);
    vectors = svd_factors(vectors, Extent::thin).U.head_cols(count);
  }
  basis = arma::join_rows(basis, vectors);
}

arma::mat real_and_imaginary(const arma::cx_mat& Y) {
  return arma::join_rows(arma::real(Y), arma::imag(Y));
}

// A complex eigenvalue comes with its conjugate, which doubles the real dimension.
std::size_t real_copies(arma::cx_double eigenvalue) { return eigenvalue.imag() == 0 ? 1 : 2; }

// Tries to append the widest possible group of vectors to the chains.
bool grow_once(const Eigenproblem& problem, const ClusterBlock& block, double candidate,
               double noise, Chains& chains) {
  const arma::cx_mat rest =
      unitary_completion(chains.Z).tail_cols(chains.Z.n_rows - chains.Z.n_cols);
  arma::cx_mat deflated = rest.t() * block.K() * rest;
  deflated.diag() -= chains.eigenvalue;
  const auto svd = svd_factors(deflated, Extent::full);
  std::size_t width = rest.n_cols - count_above(svd.sigma, candidate);
  for (width = std::min(width, chains.widths.empty() ? width : chains.widths.back()); width > 0;
       --width) {
    Chains trial = chains;
    trial.Z = arma::join_rows(chains.Z, rest * svd.V.tail_cols(width));
    trial.widths.push_back(width);
    // Part of a chain says little of where its eigenvalue is, so that moves only if it must.
    polish(problem, block, Shift::fixed, trial);
    if (trial.backward_error > noise) {
      polish(problem, block, Shift::free, trial);
    }
    if (trial.backward_error <= noise) {
      chains = std::move(trial);
      return true;
    }
  }
  return false;
}

}  // namespace

Chains polish_jordan_basis(const Eigenproblem& problem, const ClusterBlock& block,
                           arma::cx_double eigenvalue, const JordanBasis& Y) {
  const std::size_t copies = real_copies(eigenvalue);
  Chains chains{.eigenvalue = eigenvalue, .Z = arma::cx_mat(block.K().n_rows, 0)};
  const arma::cx_mat coordinates = block.coordinates(Y.basis);
  arma::uword first = 0;
  for (const std::size_t width : Y.widths) {
    if (width % copies != 0 || chains.Z.n_cols + width / copies > chains.Z.n_rows ||
        !coordinates.is_finite()) {
      return {.backward_error = arma::datum::inf};
    }
    extend_basis<arma::cx_double>(chains.Z, coordinates.cols(first, first + width - 1),
                                  width / copies);
    chains.widths.push_back(width / copies);
    first += width;
  }
  polish(problem, block, Shift::free, chains);
  return chains;
}

Chains grow_chains(const Eigenproblem& problem, const ClusterBlock& block,
                   arma::cx_double eigenvalue, double candidate, double noise) {
  Chains chains{.eigenvalue = eigenvalue, .Z = arma::cx_mat(block.K().n_rows, 0)};
  while (chains.Z.n_cols < chains.Z.n_rows && grow_once(problem, block, candidate, noise, chains)) {
  }
  polish(problem, block, Shift::free, chains);
  return chains;
}

JordanBasis real_jordan_basis(const ClusterBlock& block, const Chains& chains) {
  const arma::cx_mat Y = block.vectors(chains.Z, chains.eigenvalue, chains.N);
  JordanBasis real{.basis = arma::mat(Y.n_rows, 0)};
  arma::uword first = 0;
  for (const std::size_t width : chains.widths) {
    real.widths.push_back(real_copies(chains.eigenvalue) * width);
    extend_basis(real.basis, real_and_imaginary(Y.cols(first, first + width - 1)),
                 real.widths.back());
    first += width;
  }
  return real;
}

arma::mat first_halves(const ClusterBlock& block, const Chains& chains) {
  const auto sizes = partial_multiplicities(chains.widths);
  if (std::all_of(sizes.begin(), sizes.end(), [](std::size_t size) { return size % 2 == 0; }) &&
      !getenv("RANGE")) {
    return isotropic_jordan_subbasis(real_jordan_basis(block, chains));
  }
  // Algorithm 3.6 would take the middle vectors of odd chains too. The sum over p of
  // ker Nᵖ ∩ range Nᵖ, which is Nᵖ ker N²ᵖ, leaves them out.
  arma::cx_mat halves(chains.Z.n_cols, 0);
  arma::cx_mat power = chains.N;
  arma::uword kernel = 0;
  for (std::size_t p = 1; 2 * p <= chains.widths.size(); ++p) {
    kernel += chains.widths[2 * p - 2] + chains.widths[2 * p - 1];
    extend_basis<arma::cx_double>(halves, power.head_cols(kernel), chains.widths[2 * p - 1]);
    power *= chains.N;
  }
  const arma::cx_mat Y = block.vectors(chains.Z, chains.eigenvalue, chains.N) * halves;
  arma::mat basis(Y.n_rows, 0);
  if (!Y.is_empty()) {
    extend_basis(basis, real_and_imaginary(Y), real_copies(chains.eigenvalue) * Y.n_cols);
  }
  return basis;
}

}  // namespace riccati::detail
