gammatwin_module(linux gammatwin_text gammatwin_scenario gammatwin_report gammatwin_posix
  gammatwin_bench gammatwin_session gammatwin_port gammatwin_socket)

file(RELATIVE_PATH installed_folder
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/gammatwin)
target_compile_definitions(gammatwin_linux PRIVATE
  INSTALLED_FOLDER="${installed_folder}" PRELOAD_NAME="$<TARGET_FILE_NAME:gammatwin_preload>")
add_dependencies(gammatwin_linux gammatwin_preload)
