#include "cpp/report/version.hpp"

namespace gammatwin {

std::string_view version() { return GAMMATWIN_VERSION; }

}  // namespace gammatwin
