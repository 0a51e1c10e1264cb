#include <support/checks.hpp>

#include <boost/test/unit_test.hpp>

namespace riccati::test {

double relative_error(const arma::mat& got, const arma::mat& want) {
  const double size = arma::norm(want, "fro");
  return arma::norm(got - want, "fro") / (size > 0 ? size : 1);
}

void check_refusal(const std::function<void()>& call, ErrorCode code,
                   std::initializer_list<std::string_view> words) {
  try {
    call();
    BOOST_ERROR("answered, but should refuse with " << to_string(code));
  } catch (const Error& error) {
    const std::string_view message = error.what();
    BOOST_TEST_CONTEXT(message) {
      BOOST_TEST(to_string(error.code()) == to_string(code));
      for (const std::string_view word : words) {
        BOOST_TEST(message.find(word) != std::string_view::npos, "does not name " << word);
      }
    }
  }
}

}  // namespace riccati::test
