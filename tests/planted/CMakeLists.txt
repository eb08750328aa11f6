# Each sed script here plants a counter in the MAX9672-4 core, and tells quiet_o nothing of it.
add_library(planted_cores STATIC)
target_link_libraries(planted_cores PUBLIC gammatwin_cores)
set_target_properties(planted_cores PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
gammatwin_core_sources(sources max9672)
foreach(plant early_release time_out leak)
  gammatwin_gate_clocks(planted ${plant}
    SOURCES ${sources} EDITS ${CMAKE_CURRENT_SOURCE_DIR}/${plant}.sed)
  gammatwin_verilate_core(planted_cores V${plant} FAMILY max9672 SOURCES ${planted})
endforeach()

gammatwin_suite(planted planted_cores gammatwin_session)
