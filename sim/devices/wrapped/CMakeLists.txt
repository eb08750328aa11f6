gammatwin_hot_module(wrapped gammatwin_text gammatwin_bench gammatwin_rtl gammatwin_judged gammatwin_devices
  ${CMAKE_DL_LIBS})
