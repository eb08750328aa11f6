# Debian's CMake package for libzip demands its command-line tools too.
find_package(PkgConfig REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET GLOBAL libzip)

gammatwin_module(capture gammatwin_bus gammatwin_goal gammatwin_model gammatwin_report
  gammatwin_rules gammatwin_scenario gammatwin_text fmt::fmt PkgConfig::libzip)
