# Each folder of cpp/ and sim/ is one static library, and each folder of tests/ one Catch2 program.

function(gammatwin_add_folders parent)
  file(GLOB lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${parent}/*/CMakeLists.txt)
  if(parent STREQUAL sim)
    file(GLOB_RECURSE lists CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sim/CMakeLists.txt)
  endif()
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# The include paths and warnings of all code written here.
function(gammatwin_own_code target)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
    PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
    -Wno-sign-conversion -fno-semantic-interposition $<$<BOOL:${GAMMATWIN_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${GAMMATWIN_UNITY} UNITY_BUILD_BATCH_SIZE 0
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
endfunction()

# gammatwin_module(NAME [LIBRARY...]) builds this folder's sources as gammatwin_NAME.
function(gammatwin_module name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(gammatwin_${name} STATIC ${sources})
  gammatwin_own_code(gammatwin_${name})
  target_link_libraries(gammatwin_${name} PUBLIC ${ARGN})
endfunction()

# gammatwin_suite(NAME [LIBRARY...]) builds this folder's sources as the test program test_NAME.
function(gammatwin_suite name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  gammatwin_own_code(test_${name})
  # Assertions are slow to optimise, and the time of a test is spent in the libraries.
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE gammatwin_test_support ${ARGN})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

# For the modules that run at every edge of the bus, which the tests cannot wait for unoptimised.
function(gammatwin_hot_module name)
  gammatwin_module(${name} ${ARGN})
  target_compile_options(gammatwin_${name} PRIVATE $<$<CONFIG:None>:-O1>)
endfunction()
