gammatwin_suite(nvm gammatwin_nvm)
