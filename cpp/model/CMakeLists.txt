gammatwin_hot_module(model)
target_compile_features(gammatwin_model PUBLIC cxx_std_20)
set_target_properties(gammatwin_model PROPERTIES EXPORT_NAME model)
add_library(gammatwin::model ALIAS gammatwin_model)
