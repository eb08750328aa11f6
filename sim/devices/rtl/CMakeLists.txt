set(runtime ${VERILATOR_ROOT}/include/verilated.cpp ${VERILATOR_ROOT}/include/verilated_threads.cpp)
add_library(gammatwin_cores STATIC ${runtime})
target_include_directories(gammatwin_cores SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}
  ${VERILATOR_ROOT}/include ${VERILATOR_ROOT}/include/vltstd)
# Built with clang, the run-time library calls into libatomic.
target_link_libraries(gammatwin_cores PUBLIC Threads::Threads $<$<CXX_COMPILER_ID:Clang>:atomic>)
set_target_properties(gammatwin_cores PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

foreach(family max9660 max9665 max9672)
  gammatwin_core_sources(sources ${family})
  gammatwin_gate_clocks(gated ${family}_gated SOURCES ${sources})
  foreach(mhz 12 48 100)
    gammatwin_verilate_core(gammatwin_cores V${family}_${mhz} FAMILY ${family}
      SOURCES ${gated} FLAGS -GCLK_HZ=${mhz}000000)
    string(APPEND includes "#include \"V${family}_${mhz}.h\"\n")
  endforeach()
endforeach()
file(CONFIGURE OUTPUT verilated_cores.h CONTENT "#pragma once\n${includes}")

gammatwin_hot_module(rtl gammatwin_cores gammatwin_model gammatwin_bench)
