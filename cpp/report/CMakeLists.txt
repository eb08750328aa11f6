gammatwin_module(report gammatwin_bus gammatwin_goal gammatwin_model gammatwin_rules
  gammatwin_scenario gammatwin_text fmt::fmt)
target_link_libraries(gammatwin_report PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(gammatwin_report PRIVATE GAMMATWIN_VERSION="${PROJECT_VERSION}")

# The HTML page's style and script become string constants.
set(page_scripts common.js waveform.js problems.js timeline.js chips.js transfers.js report.js)
set(page_script "")
foreach(part IN LISTS page_scripts)
  file(READ page/${part} text)
  string(APPEND page_script "${text}\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${part})
endforeach()
file(READ page/style.css page_style)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/style.css)
configure_file(page/assets.hpp.in page_assets.hpp @ONLY)
target_include_directories(gammatwin_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
