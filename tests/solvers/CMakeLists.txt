riccati_add_tests(solvers solvers)
