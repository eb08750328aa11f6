#pragma once

#include <cstdint>

#include <gammatwin/internal/chip_event.hpp>

namespace gammatwin::detail {

/// One family as the model needs it: its figures, and what it does with the data bytes of a
/// message.
struct FamilyModel {
  const FamilyInfo* info = required;
  /// Why a written byte is not acknowledged, or `Refusal::none`.
  Refusal (*refusal)(const Chip& chip, std::uint8_t value) = required;
  /// An acknowledged byte takes effect.
  void (*write)(Chip& chip, Time time, std::uint8_t value) = required;
  /// The byte that a read gives next.
  std::uint8_t (*peek)(const Chip& chip) = required;
  /// That byte has been read.
  void (*read)(Chip& chip, std::uint8_t value) = required;
  /// The microvolts on an output that holds `code`, before the supplies limit them.
  double (*ideal_output)(const ChipConfig& chip, const Environment& environment,
                         Code code) = required;
};

const FamilyModel& family_model(Part part);

/// The `ideal_output` of a DAC that divides REF (PWR-3).
double fraction_of_ref(const ChipConfig& chip, const Environment& environment, Code code);

inline constexpr std::array<std::string_view, 17> gamma_names{
    "gma0", "gma1",  "gma2",  "gma3",  "gma4",  "gma5",  "gma6",  "gma7", "gma8",
    "gma9", "gma10", "gma11", "gma12", "gma13", "gma14", "gma15", "gma16"};

}  // namespace gammatwin::detail
