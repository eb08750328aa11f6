# The RTL without its initial values. Those of the MTP, which take more than a line or have a
# comment, stay.
file(GLOB sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/rtl/common/*.v ${PROJECT_SOURCE_DIR}/rtl/max*/*.v)
add_custom_command(OUTPUT uninitialised.v
  COMMAND sed "/^ *initial .*$<SEMICOLON>$/d" ${sources} > uninitialised.v
  DEPENDS ${sources} VERBATIM)

add_library(seven_chips STATIC)
target_link_libraries(seven_chips PUBLIC gammatwin_cores)
set_target_properties(seven_chips PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
gammatwin_verilate(seven_chips Vseven_chips TOP seven_chips FLAGS --x-initial unique
  SOURCES ${CMAKE_CURRENT_SOURCE_DIR}/seven_chips.v ${CMAKE_CURRENT_BINARY_DIR}/uninitialised.v)

gammatwin_suite(chips seven_chips gammatwin_session)
