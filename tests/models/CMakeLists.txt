riccati_add_tests(models models)
