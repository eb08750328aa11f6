#include <ostream>

#include "cpp/report/formats.hpp"
#include "cpp/report/layout.hpp"
#include "cpp/report/text.hpp"
#include "page_assets.hpp"

namespace gammatwin {

// The script builds the page from the data, and sets all text as text.
void write_html(std::ostream& out, const Result& result) {
  out << R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>gammatwin )"
      << markup(result.command) << ": " << name_of(verdict_of(result)) << "</title>\n<style>\n"
      << page_style
      << "</style>\n</head>\n<body>\n"
      // For viewers that block scripts, as those of CI servers do.
      << "<pre id=\"plain\">" << markup(render_result(result)) << "</pre>\n"
      << "<script type=\"application/json\" id=\"data\">\n";
  write_page_data(out, result);
  out << "</script>\n<script>\n'use strict';\n" << page_script << "</script>\n</body>\n</html>\n";
}

}  // namespace gammatwin
