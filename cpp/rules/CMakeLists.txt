gammatwin_module(rules gammatwin_bus gammatwin_goal gammatwin_model gammatwin_scenario
  gammatwin_text fmt::fmt)
