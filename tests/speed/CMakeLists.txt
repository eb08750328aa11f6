# The yardstick of scripts/bench.d/lockstep. It is no test, and is built only when asked for.
add_executable(bare_loop EXCLUDE_FROM_ALL bare_loop.cpp)
gammatwin_own_code(bare_loop)
target_link_libraries(bare_loop PRIVATE gammatwin_session)
