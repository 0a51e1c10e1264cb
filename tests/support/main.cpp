#define BOOST_TEST_MODULE riccati
#include <boost/test/unit_test.hpp>
