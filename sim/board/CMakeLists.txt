find_package(verilator REQUIRED HINTS $ENV{VERILATOR_ROOT})

# As one file, for the reason given in sim/rtl, whose library also has Verilator's run time.
file(GLOB verilog CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/rtl/*/*.v)
add_custom_command(OUTPUT icebreaker.cpp
  COMMAND ${CMAKE_COMMAND} -E rm -rf verilated
  COMMAND ${VERILATOR_BIN} --cc -O3 --x-assign fast --x-initial fast --no-timing -Wno-fatal
    --prefix Vicebreaker --Mdir verilated --top-module harness
    ${CMAKE_CURRENT_SOURCE_DIR}/harness.v ${verilog}
  COMMAND sh -c "cat verilated/*.cpp > icebreaker.cpp"
  DEPENDS harness.v ${verilog} COMMENT "Verilating the iCEBreaker image" VERBATIM)

add_library(gammatwin_icebreaker STATIC icebreaker.cpp)
target_include_directories(gammatwin_icebreaker SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/verilated)
target_compile_options(gammatwin_icebreaker PRIVATE -w -fno-semantic-interposition)
set_target_properties(gammatwin_icebreaker PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(gammatwin_icebreaker PUBLIC gammatwin_cores)

gammatwin_module(board gammatwin_icebreaker gammatwin_fixture)
