# For scripts/bitstream. A netlist is loaded at run time, and takes Verilator's run time from here.
add_executable(check_bitstream EXCLUDE_FROM_ALL main.cpp)
gammatwin_own_code(check_bitstream)
set_target_properties(check_bitstream PROPERTIES ENABLE_EXPORTS ON)
target_link_libraries(check_bitstream PRIVATE gammatwin_board ${CMAKE_DL_LIBS})
