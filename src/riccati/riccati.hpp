#pragma once

// The whole C++ interface. <riccati/riccati.h> is the C one.

#include <riccati/error.hpp>
#include <riccati/models/discretize.hpp>
#include <riccati/models/interconnect.hpp>
#include <riccati/models/poles_zeros.hpp>
#include <riccati/models/response.hpp>
#include <riccati/models/state_space.hpp>
#include <riccati/models/transfer_function.hpp>
#include <riccati/solvers/care.hpp>
#include <riccati/solvers/dare.hpp>
#include <riccati/solvers/design/kalman.hpp>
#include <riccati/solvers/design/lqg.hpp>
#include <riccati/solvers/design/lqr.hpp>
#include <riccati/solvers/equation.hpp>
#include <riccati/solvers/lyapunov.hpp>
#include <riccati/solvers/robust/h2.hpp>
#include <riccati/solvers/robust/hinf.hpp>
#include <riccati/solvers/robust/loopshape.hpp>
#include <riccati/solvers/robust/mixsyn.hpp>
#include <riccati/solvers/robust/norm.hpp>
#include <riccati/solvers/sparse/low_rank_care.hpp>
#include <riccati/solvers/sparse/sparse_design.hpp>
#include <riccati/structure/balance.hpp>
#include <riccati/structure/boundary_eigenvalue.hpp>
#include <riccati/structure/deflation.hpp>
#include <riccati/structure/eigenvalues.hpp>
#include <riccati/structure/jordan.hpp>
#include <riccati/structure/lagrangian.hpp>
#include <riccati/structure/orthogonal_symplectic.hpp>
#include <riccati/structure/patel.hpp>
#include <riccati/structure/skew_hamiltonian.hpp>
#include <riccati/structure/symplectic.hpp>
