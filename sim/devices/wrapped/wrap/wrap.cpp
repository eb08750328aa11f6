#include "sim/devices/wrapped/wrap/wrap.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <limits>

#include "cpp/report/output_file.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/file.hpp"
#include "cpp/text/strings.hpp"
#include "sim/devices/wrapped/wrap/shell.hpp"
#include "sim/posix/tool.hpp"
#include "wrap_sources.hpp"

namespace gammatwin::wrap {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

std::string contents_of(const fs::path& path) {
  return read_file(path, std::numeric_limits<std::size_t>::max());
}

void save(const fs::path& path, std::string_view text) {
  OutputFile file(path);
  file.stream() << text;
  file.commit();
}

/// What in Verilator's output shows that a design has more to go by than its memory and inputs.
std::string reason_never_idle(std::string_view code) {
  const auto has = [&](std::initializer_list<std::string_view> marks) {
    return std::ranges::any_of(marks, [&](auto mark) { return code.find(mark) != code.npos; });
  };
  if (has({"VL_TIME_"})) return "it reads $time";
  if (has({"VL_RANDOM", "VL_URANDOM", "VL_DIST_"})) return "it draws random numbers";
  if (has({"\n    std::string ", "<std::string", "VlQueue<", "VlAssocArray<", "VlClassRef<"})) {
    return "it keeps strings, queues or objects";
  }
  return has({"VL_FOPEN", "VL_FGET", "VL_FSCANF", "VL_FREAD", "VL_SYSTEM", "$c ", "`systemc_"})
             ? "it uses files or foreign code"
             : "";
}

/// A folder of the user's for what takes long to make again, or nothing.
fs::path cache_folder() {
  const char* const cache = std::getenv("XDG_CACHE_HOME");
  const char* const home = std::getenv("HOME");
  if (cache != nullptr && *cache == '/') return fs::path(cache) / "gammatwin";
  return home != nullptr && *home == '/' ? fs::path(home) / ".cache/gammatwin" : fs::path{};
}

class Builder {
 public:
  explicit Builder(const Options& options) : options_(options) {
    const char* const chosen = std::getenv("CXX");
    for (const std::string_view word : split(chosen != nullptr ? chosen : "", " ")) {
      compiler_.emplace_back(word);
    }
    if (compiler_.empty()) compiler_ = {"c++"};
  }

  Wiring build() {
    const fs::path include =
        fs::path(trimmed(verilator({"--getenv", "VERILATOR_ROOT"}))) / "include";
    compile_ = compiler_ + Words{"-std=c++17",
                                 "-w",
                                 "-fPIC",
                                 "-fvisibility=hidden",
                                 "-pthread",
                                 "-DVL_TIME_CONTEXT",
                                 "-I" + include.string(),
                                 "-I" + (include / "vltstd").string()};
    Wiring wiring = wire(find_ports(), options_.ports, options_.ties);
    save(folder_ / "shell.sv", shell_around(options_.top, options_.parameters, wiring));
    verilate(shell_name, "Vshell", {folder_ / "shell.sv"});
    write_adapter(wiring);

    std::future<fs::path> runtime =
        std::async(std::launch::async, [this] { return runtime_object(); });
    run_compiler({"-O2", "-fno-tree-vectorize", "-I" + (folder_ / "Vshell").string(), "-c",
                  folder_ / "adapter.cpp", "-o", folder_ / "adapter.o"});
    run_compiler({"-shared", "-s", "-Wl,-z,defs", "-Wl,-Bsymbolic", folder_ / "adapter.o",
                  runtime.get(), "-latomic", "-o", folder_ / "device.so"});
    // The name at the end shows that the file is whole.
    save(options_.output, contents_of(folder_ / "device.so") + abi::entry_name);
    return wiring;
  }

 private:
  static std::string verilator(const Words& arguments) {
    return run_tool(Words{"verilator"} + arguments,
                    "install Verilator 5 or later: apt install verilator");
  }

  std::string run_compiler(const Words& arguments) const {
    return run_tool(compile_ + arguments, "install a C++ compiler (apt install g++), or set CXX");
  }

  void verilate(const std::string& top, const std::string& model, const Words& more) const {
    verilator(Words{"--cc", "-O3", "--no-timing", "-Wno-fatal", "-Wno-lint", "-Wno-style",
                    "--timescale", "1ns/1ps", "--output-split", "0", "--top-module", top,
                    "--prefix", model, "--Mdir", folder_ / model} +
              options_.verilator_arguments + more);
  }

  std::vector<Port> find_ports() const {
    Words overrides;
    for (const std::string& parameter : options_.parameters) overrides.push_back("-G" + parameter);
    verilate(options_.top, "Vtop", overrides);
    return ports_in(contents_of(folder_ / "Vtop/Vtop.h"));
  }

  void write_adapter(const Wiring& wiring) const {
    std::string includes;
    std::string code;
    for (const fs::directory_entry& file : fs::directory_iterator(folder_ / "Vshell")) {
      const std::string name = file.path().filename();
      if (name.ends_with(".cpp")) includes += fmt::format("#include \"{}\"\n", name);
      if (name.ends_with(".cpp") || name.ends_with(".h")) code += contents_of(file);
    }
    std::uint32_t ports = 0;
    for (const Wiring::Connection& connection : wiring.connections) {
      if (const auto signal = connection.role->signal) ports |= 1U << *signal;
    }
    const auto bits_of = [&](const char* role) {
      return wiring.find(role) != nullptr ? wiring.find(role)->port.bits : 0;
    };
    const std::string never_idle = reason_never_idle(code);
    save(folder_ / "facts.inc",
         fmt::format("R\"({})\", {}, {}, {}, {}, {}, {},\n", options_.top, options_.clock_hz, ports,
                     bits_of("vcom"), wiring.gamma_codes(), bits_of("gamma_on"),
                     never_idle.empty() ? "nullptr" : '"' + never_idle + '"'));
    save(folder_ / "model.inc", includes);
    save(folder_ / "abi.hpp", abi_source);
    save(folder_ / "adapter.cpp", adapter_source);
  }

  /// It takes longer to compile than most designs, so it is kept for the same tools.
  fs::path runtime_object() const {
    const std::string tools = verilator({"--version"}) + run_compiler({"--version"}) +
                              joined(compile_, " ") + runtime_source;
    const fs::path cache = cache_folder();
    fs::path kept = cache / fmt::format("runtime-{:016x}.o", std::hash<std::string>{}(tools));
    std::error_code unusable;
    if (!cache.empty() && fs::exists(kept, unusable)) return kept;

    fs::path object = folder_ / "runtime.o";
    save(folder_ / "runtime.cpp", runtime_source);
    run_compiler({"-c", folder_ / "runtime.cpp", "-o", object});
    if (cache.empty()) return object;
    fs::create_directories(cache, unusable);
    try {
      save(kept, contents_of(object));
    } catch (const InputError&) {
      return object;  // the next wrap is just as slow
    }
    return kept;
  }

  const Options& options_;
  ScratchFolder scratch_;
  const fs::path& folder_ = scratch_.path();
  Words compiler_;
  Words compile_;  ///< the compiler, with the flags for all files
};

}  // namespace

Wiring compile(const Options& options) { return Builder(options).build(); }

}  // namespace gammatwin::wrap
