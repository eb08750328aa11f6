gammatwin_suite(layout)
