gammatwin_module(rules gammatwin_bus gammatwin_model gammatwin_scenario gammatwin_text fmt::fmt)
