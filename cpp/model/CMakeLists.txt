gammatwin_module(model)
