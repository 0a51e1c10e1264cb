riccati_add_tests(krylov sparse)
