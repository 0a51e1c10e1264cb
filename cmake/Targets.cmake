# Helpers that every target of the project is made with.

# riccati_configure(TARGET): the language level, warnings and Armadillo settings.
function(riccati_configure target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_include_directories(${target} SYSTEM PRIVATE ${ARMADILLO_INCLUDE_DIRS})
  # The library never prints, so Armadillo's warnings are off; its size checks stay on.
  target_compile_definitions(${target} PRIVATE ARMA_WARN_LEVEL=0 ARMA_DONT_PRINT_EXCEPTIONS
                                               ARMA_DONT_USE_HDF5)
  # Compensated arithmetic needs every product rounded where it is written.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fopenmp-simd
                         $<$<CONFIG:Release>:-O2> $<$<BOOL:${RICCATI_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# riccati_add_folders(TARGET FOLDER...): adds the sources directly in each folder. A unity build
# compiles a target as one unit, which instantiates Armadillo's templates once instead of per file,
# so names in anonymous namespaces must be unique within a layer.
function(riccati_add_folders target)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
  endforeach()
endfunction()

# riccati_add_tree(TARGET FOLDER [EXCEPT SUBFOLDER]): riccati_add_folders on a whole tree.
function(riccati_add_tree target root)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" EXCEPT "")
  file(GLOB_RECURSE folders RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS
       ${CMAKE_CURRENT_SOURCE_DIR}/${root}/*.cpp)
  list(TRANSFORM folders REPLACE "/[^/]*$" "")
  list(REMOVE_DUPLICATES folders)
  if(arg_EXCEPT)
    list(FILTER folders EXCLUDE REGEX "^${root}/${arg_EXCEPT}")
  endif()
  riccati_add_folders(${target} ${folders})
endfunction()
