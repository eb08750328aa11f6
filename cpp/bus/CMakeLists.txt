gammatwin_module(bus)
