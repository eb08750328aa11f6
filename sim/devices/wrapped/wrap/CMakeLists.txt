gammatwin_module(wrap gammatwin_text gammatwin_report gammatwin_posix gammatwin_wrapped)

# The sources that it compiles on the user's machine become string constants.
foreach(file ../abi.hpp adapter.cpp.in runtime.cpp.in)
  cmake_path(GET file STEM name)
  file(READ ${file} ${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(sources.hpp.in wrap_sources.hpp @ONLY)
target_include_directories(gammatwin_wrap PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
