riccati_add_tests(sparse sparse)
