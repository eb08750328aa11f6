# What a Verilog simulator loads: the bridge, which uses nothing but the public library.
add_library(gammatwin_dpi MODULE bridge.cpp)
add_library(gammatwin_vpi MODULE bridge.cpp vpi.cpp)
foreach(target gammatwin_dpi gammatwin_vpi)
  gammatwin_own_code(${target})
  target_link_libraries(${target} PRIVATE gammatwin_api)
  set_target_properties(${target} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden INSTALL_RPATH $ORIGIN/..
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
set_target_properties(gammatwin_vpi PROPERTIES OUTPUT_NAME gammatwin SUFFIX .vpi)
# The standard's header, so that the build does not need Icarus.
target_include_directories(gammatwin_vpi SYSTEM PRIVATE ${VERILATOR_ROOT}/include/vltstd)

configure_file(gammatwin_bus.sv ${PROJECT_BINARY_DIR} COPYONLY)
