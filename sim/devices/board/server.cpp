#include "sim/devices/board/server.hpp"

#include <fmt/format.h>

#include <ostream>

#include "cpp/report/text.hpp"
#include "cpp/text/error.hpp"
#include "cpp/text/file.hpp"
#include "sim/bench/player.hpp"
#include "sim/devices/board/board_device.hpp"

namespace gammatwin::board {
namespace {

void check_host(const Scenario& host) {
  if (host.chips.size() > 1) throw InputError(host.name + ": a board is one chip");
  for (const Line& line : host.lines) {
    const Step& it = line.step;
    if (std::holds_alternative<step::Expect>(it) || std::holds_alternative<step::Show>(it) ||
        std::holds_alternative<step::Inject>(it) || std::holds_alternative<step::Heat>(it)) {
      throw InputError(fmt::format(
          "{}:{}: a host has only the board's pins; give this line to `gammatwin fixture`",
          host.name, line.number));
    }
  }
}

}  // namespace

Server::Server(ServerOptions options) : options_(std::move(options)) {
  if (options_.host) check_host(*options_.host);
  if (!options_.flash.empty()) open_flash();
  board_.run_until_idle();
  board_.every_100_us = [this] { exchange(std::chrono::milliseconds{0}); };
}

void Server::open_flash() {
  flash_file_.emplace(options_.flash, board_.flash.contents);
  std::error_code error;
  if (std::filesystem::file_size(options_.flash, error) != FlashChip::size) {
    throw InputError(
        fmt::format("{}: this is not a flash file, which has {} bytes; name a new file",
                    options_.flash.string(), FlashChip::size));
  }
  board_.flash.contents = read_file(options_.flash, FlashChip::size);
}

void Server::exchange(std::chrono::milliseconds patience) {
  // Before the reply that tells a client that it is saved.
  if (flash_file_ && board_.flash.changes() != saved_changes_) {
    flash_file_->replace(board_.flash.contents);
    saved_changes_ = board_.flash.changes();
  }
  const std::string sent = board_.take_sent();
  terminal_.send(sent);
  const std::string received = terminal_.receive(patience);
  board_.send(received);
  if (!sent.empty() || !received.empty() || board_.outputs().busy) active_at_ = board_.now();

  const bool watched = board_.outputs().recording;
  host_due_ = watched && (host_due_ || !watched_);
  watched_ = watched;
}

void Server::run(const std::atomic<bool>& stop, std::ostream& log) {
  using namespace std::chrono_literals;
  while (!stop) {
    if (options_.host && std::exchange(host_due_, false)) play_host(*options_.host, stop, log);
    // With nothing to do and nobody asking, the board's clock may as well stand still.
    if (board_.now() - active_at_ > 2ms) {
      exchange(100ms);
    } else {
      board_.run(100us);
    }
  }
  if (flash_file_) flash_file_->sync();
}

void Server::play_host(const Scenario& host, const std::atomic<bool>& stop, std::ostream& log) {
  BenchOptions bench = bench_around(board_, host.chips.front(), Engine::rtl);
  bench.interrupted = &stop;
  board_.run(std::chrono::milliseconds{10});  // for the client's first lines
  Player player(bench);
  player.play(host, {.interrupted = &stop});
  if (!stop) player.finish();
  for (const Failure& failure : player.failures()) log << render_failure(failure) << std::flush;
  active_at_ = board_.now();
}

}  // namespace gammatwin::board
