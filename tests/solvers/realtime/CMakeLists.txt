riccati_add_tests(realtime realtime)
