gammatwin_module(test_support Catch2::Catch2 fmt::fmt)
target_compile_options(gammatwin_test_support PRIVATE -O0)
set_target_properties(gammatwin_test_support PROPERTIES UNITY_BUILD OFF)
set_source_files_properties(paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")
