riccati_add_tests(weak boundary)
