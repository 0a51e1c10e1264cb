riccati_add_tests(design design)
