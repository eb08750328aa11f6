#pragma once

#include <string>
#include <string_view>

#include "sim/hosts/port/calls.hpp"

/// Calls and answers as bytes, for another process on this machine.
namespace gammatwin::port {

std::string pack(Call call);
std::string pack(Answer answer);

/// These throw `InputError` if the bytes end too soon.
Call unpack_call(std::string_view bytes);
Answer unpack_answer(std::string_view bytes);

}  // namespace gammatwin::port
