#include <riccati/solvers/equation.hpp>

namespace riccati {

std::string_view to_string(Method method) {
  switch (method) {
    case Method::doubling:
      return "doubling";
    case Method::schur:
      return "schur";
    case Method::lagrangian:
      return "lagrangian";
    case Method::automatic:
      break;
  }
  return "auto";
}

std::string_view to_string(Stability stability) {
  return stability == Stability::stabilizing ? "stabilizing" : "weakly_stabilizing";
}

}  // namespace riccati
