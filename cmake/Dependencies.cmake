find_package(Armadillo 10.8 REQUIRED)
find_package(LAPACK REQUIRED)
find_package(Threads REQUIRED)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
