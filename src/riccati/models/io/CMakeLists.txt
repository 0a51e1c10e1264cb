# Readers and writers, for the command and the tests only: libriccati needs neither JSON nor matio.
add_library(riccati_io STATIC)
riccati_configure(riccati_io)
riccati_add_folders(riccati_io . formats plots)
target_link_libraries(riccati_io PUBLIC riccati nlohmann_json::nlohmann_json
                                 PRIVATE ${MATIO_LIBRARY} ZLIB::ZLIB)
# Most files here parse both Armadillo and nlohmann/json, which takes longer than their own code.
set_target_properties(riccati_io PROPERTIES UNITY_BUILD ON)
target_compile_options(riccati_io PRIVATE $<$<CONFIG:Release>:-O1>)
