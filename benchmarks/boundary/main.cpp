// Solves 1000 seeded boundary problems of each family, and prints the tally as Markdown.

#include <array>
#include <cstdio>
#include <map>
#include <support/boundary_family.hpp>

int main() try {
  using namespace riccati::test;
  for (const Closeness closeness : {Closeness::resolvable, Closeness::any}) {
    std::map<std::string, std::array<int, 4>> tally;
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
      const BoundaryProblem problem = boundary_problem(seed, closeness);
      const auto verdict = static_cast<std::size_t>(judge(problem).verdict);
      ++tally["all"][verdict];
      for (const std::string& trait : problem.traits) {
        ++tally[trait][verdict];
      }
    }
    std::printf(
        "\n| %s | solved | warned | refused | silently wrong |\n| --- | --: | --: | --: | --: |\n",
        closeness == Closeness::any ? "poles at any distance" : "resolvable poles");
    for (const auto& [trait, counts] : tally) {
      std::printf("| %s | %d | %d | %d | %d |\n", trait.c_str(), counts[0], counts[1], counts[2],
                  counts[3]);
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
