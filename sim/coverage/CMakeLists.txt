gammatwin_module(coverage gammatwin_bench fmt::fmt)
