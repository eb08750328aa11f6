#pragma once

#include <algorithm>
#include <functional>

#include "cpp/report/history.hpp"

namespace gammatwin {

/// A sequence in time order that never outgrows its budget. Half of that goes to the beginning and
/// half to the end. Up to a quarter as much again goes to what is `wanted` as it leaves the end.
template <typename T>
class BoundedLog {
 public:
  using Wanted = std::function<bool(Interval)>;

  BoundedLog(std::size_t budget, Wanted wanted)
      : chunk_weight_(std::max<std::size_t>(1, budget / (2 * half_in_chunks))),
        wanted_(std::move(wanted)) {}

  void add(T item, Interval interval, std::size_t weight = 1) {
    if (recent_.empty() || recent_.back().weight >= chunk_weight_) {
      while (recent_weight_ > half_in_chunks * chunk_weight_ && recent_.size() > 1) retire();
      recent_.push_back({interval});
    }
    Chunk& chunk = recent_.back();
    chunk.items.push_back(std::move(item));
    chunk.interval.end = interval.end;
    chunk.weight += weight;
    recent_weight_ += weight;
  }

  Excerpt<T> take() {
    for (; !recent_.empty(); recent_.pop_front()) keep(recent_.front());
    return std::move(kept_);
  }

 private:
  static constexpr std::size_t half_in_chunks = 128;

  struct Chunk {
    Interval interval;
    std::vector<T> items{};
    std::size_t weight = 0;
  };

  /// Moves the oldest chunk out of the end, and keeps or drops it.
  void retire() {
    Chunk& chunk = recent_.front();
    const std::size_t chunks_kept = kept_weight_ / chunk_weight_;
    const bool in_beginning = chunks_kept < half_in_chunks;
    const bool room_for_wanted = chunks_kept < half_in_chunks + half_in_chunks / 2;
    if (in_beginning || (room_for_wanted && wanted_(chunk.interval))) {
      keep(chunk);
    } else {
      if (!in_gap_) kept_.gaps.push_back(chunk.interval);
      in_gap_ = true;
      kept_.gaps.back().end = chunk.interval.end;
      kept_.left_out += chunk.items.size();
    }
    recent_weight_ -= chunk.weight;
    recent_.pop_front();
  }

  void keep(Chunk& chunk) {
    std::ranges::move(chunk.items, std::back_inserter(kept_.items));
    kept_weight_ += chunk.weight;
    in_gap_ = false;
  }

  std::size_t chunk_weight_;
  Wanted wanted_;
  Excerpt<T> kept_;
  std::size_t kept_weight_ = 0;
  std::deque<Chunk> recent_;
  std::size_t recent_weight_ = 0;
  bool in_gap_ = false;
};

}  // namespace gammatwin
