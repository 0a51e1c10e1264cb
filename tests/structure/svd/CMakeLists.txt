riccati_add_tests(svd structure)
