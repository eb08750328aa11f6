gammatwin_module(goal gammatwin_model gammatwin_text fmt::fmt)
