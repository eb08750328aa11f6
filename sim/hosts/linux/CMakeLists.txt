gammatwin_module(linux gammatwin_text gammatwin_scenario gammatwin_report gammatwin_posix
  gammatwin_bench gammatwin_session)

file(RELATIVE_PATH preload_folder
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/gammatwin)
target_compile_definitions(gammatwin_linux PRIVATE
  PRELOAD_FOLDER="${preload_folder}" PRELOAD_NAME="$<TARGET_FILE_NAME:gammatwin_preload>")
add_dependencies(gammatwin_linux gammatwin_preload)
