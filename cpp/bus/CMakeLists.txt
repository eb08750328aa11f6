gammatwin_hot_module(bus)
