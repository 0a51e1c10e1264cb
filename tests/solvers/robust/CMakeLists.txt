riccati_add_tests(robust robust)
