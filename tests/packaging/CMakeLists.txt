gammatwin_suite(packaging)
