gammatwin_module(regress gammatwin_bench gammatwin_coverage nlohmann_json::nlohmann_json
  Threads::Threads)
