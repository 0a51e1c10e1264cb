# One target for each layer; libriccati is their sum. docs/architecture.md says what may use what.
foreach(layer IN ITEMS detail structure models solvers)
  add_library(riccati_${layer} OBJECT)
  riccati_configure(riccati_${layer})
  riccati_add_tree(riccati_${layer} ${layer} EXCEPT io)
  list(APPEND layers riccati_${layer})
endforeach()

add_library(riccati SHARED error.cpp)
add_library(riccati::riccati ALIAS riccati)
riccati_configure(riccati)
target_compile_features(riccati PUBLIC cxx_std_20)
target_include_directories(riccati SYSTEM INTERFACE "$<BUILD_INTERFACE:${ARMADILLO_INCLUDE_DIRS}>")
target_include_directories(riccati PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(riccati PUBLIC "$<BUILD_INTERFACE:${ARMADILLO_LIBRARIES}>"
                              PRIVATE ${layers} ${KLU_LIBRARY} ${LAPACKE_LIBRARY} LAPACK::LAPACK)
# Keeps our silent copies of Armadillo's inline functions from being replaced by a caller's.
target_link_options(riccati PRIVATE LINKER:-Bsymbolic-functions)
set_target_properties(riccati PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(RICCATI_BUILD_COMMAND)
  add_subdirectory(models/io)
  add_subdirectory(cli)
endif()
