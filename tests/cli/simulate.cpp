// The library's simulation of a discrete system, for export_test.py to hold exported code against.
// Reads A.txt, B.txt, C.txt, D.txt and inputs.txt, and prints a row of outputs for each step.

#include <riccati/models/response.hpp>

int main() {
  const auto read = [](const std::string& name) {
    arma::mat M;
    M.load(name + ".txt", arma::raw_ascii);
    return M;
  };
  const riccati::StateSpace system{
      .A = read("A"), .B = read("B"), .C = read("C"), .D = read("D"), .dt = 1};
  const arma::mat outputs = riccati::simulate(system, {.inputs = read("inputs").t()}).outputs.t();
  return outputs.save(std::cout, arma::raw_ascii) ? 0 : 1;
}
