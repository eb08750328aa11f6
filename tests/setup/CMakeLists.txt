gammatwin_suite(setup)
