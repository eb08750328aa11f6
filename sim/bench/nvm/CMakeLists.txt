gammatwin_module(nvm gammatwin_model gammatwin_text fmt::fmt nlohmann_json::nlohmann_json)
