riccati_add_tests(detail detail)
