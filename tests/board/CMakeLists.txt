gammatwin_suite(board gammatwin_board)
add_dependencies(test_board gammatwin)
