#pragma once

#include <iosfwd>

#include "cpp/report/result.hpp"

/// The report files (docs/reports.md).
namespace gammatwin {

void write_json(std::ostream& out, const Result& result);
void write_junit(std::ostream& out, const Result& result);
void write_html(std::ostream& out, const Result& result);

/// The JSON report with waveforms and shorter transfers, safe inside a script element.
void write_page_data(std::ostream& out, const Result& result);

}  // namespace gammatwin
