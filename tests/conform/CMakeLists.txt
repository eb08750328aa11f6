gammatwin_suite(conform gammatwin_text)
add_dependencies(test_conform gammatwin)
# The longest suite starts first.
set_tests_properties(conform PROPERTIES COST 1000)
