#include <riccati/models/state_space.hpp>
