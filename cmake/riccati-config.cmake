# find_package(riccati) gives the target riccati::riccati, which brings Armadillo with it.
include(CMakeFindDependencyMacro)
find_dependency(Armadillo 10.8)

if(NOT TARGET riccati::riccati)
  include(${CMAKE_CURRENT_LIST_DIR}/riccati-targets.cmake)
  target_include_directories(riccati::riccati INTERFACE ${ARMADILLO_INCLUDE_DIRS})
  target_link_libraries(riccati::riccati INTERFACE ${ARMADILLO_LIBRARIES})
endif()
