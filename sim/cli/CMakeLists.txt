find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(gammatwin ${sources})
gammatwin_own_code(gammatwin)
set_target_properties(gammatwin PROPERTIES
  EXPORT_NAME cli RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_executable(gammatwin::cli ALIAS gammatwin)
target_link_libraries(gammatwin PRIVATE CLI11::CLI11 fmt::fmt)

# Every module, but for those that other programs load.
file(GLOB modules LIST_DIRECTORIES true ${PROJECT_SOURCE_DIR}/cpp/* ${PROJECT_SOURCE_DIR}/sim/*
  ${PROJECT_SOURCE_DIR}/sim/*/*)
list(TRANSFORM modules REPLACE ".*/" "")
list(REMOVE_ITEM modules api cli preload)
foreach(module IN LISTS modules)
  target_link_libraries(gammatwin PRIVATE $<TARGET_NAME_IF_EXISTS:gammatwin_${module}>)
endforeach()

# CLI11 is slow to optimise, and runs once.
set_source_files_properties(parser.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

add_custom_command(TARGET gammatwin POST_BUILD
  COMMAND gammatwin --man > ${PROJECT_BINARY_DIR}/gammatwin.1
  COMMAND gammatwin --completion > ${PROJECT_BINARY_DIR}/gammatwin.bash
  BYPRODUCTS ${PROJECT_BINARY_DIR}/gammatwin.1 ${PROJECT_BINARY_DIR}/gammatwin.bash
  VERBATIM)
