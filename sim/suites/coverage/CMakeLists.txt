gammatwin_hot_module(coverage gammatwin_bench fmt::fmt)
