gammatwin_hot_module(lockstep gammatwin_model gammatwin_bus gammatwin_text fmt::fmt)
