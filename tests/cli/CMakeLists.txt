# The command is tested from outside, in Python, so that SciPy can write its inputs and check its
# answers. Debian's SciPy belongs to the system's Python, which need not be the first on PATH.
if(NOT RICCATI_BUILD_COMMAND)
  return()
endif()
find_program(RICCATI_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

add_executable(test_simulate simulate.cpp)
riccati_configure(test_simulate)
target_compile_options(test_simulate PRIVATE -O0)
target_link_libraries(test_simulate PRIVATE riccati)
set(environment OPENBLAS_NUM_THREADS=1 RICCATI=$<TARGET_FILE:riccati_command>
                RICCATI_SIMULATE=$<TARGET_FILE:test_simulate>)

file(GLOB files CONFIGURE_DEPENDS *_test.py)
foreach(file IN LISTS files)
  get_filename_component(suite ${file} NAME_WE)
  add_test(NAME cli/${suite} COMMAND ${RICCATI_TEST_PYTHON} -B -m unittest ${suite}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(cli/${suite} PROPERTIES LABELS cli TIMEOUT 900 ENVIRONMENT "${environment}")
endforeach()
set_tests_properties(cli/manual_test PROPERTIES LABELS docs)
