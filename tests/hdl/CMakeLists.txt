gammatwin_suite(hdl fmt::fmt)
add_dependencies(test_hdl gammatwin)
