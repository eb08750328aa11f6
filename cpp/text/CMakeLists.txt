gammatwin_module(text gammatwin_model fmt::fmt)
