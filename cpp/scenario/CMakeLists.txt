gammatwin_module(scenario gammatwin_bus gammatwin_model gammatwin_text fmt::fmt)
