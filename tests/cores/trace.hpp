#pragma once

#include <tuple>
#include <vector>

#include "cpp/bus/observer.hpp"

namespace gammatwin::test {

/// All that a bench shows, with its times.
struct Trace final : Observer {
  explicit Trace(bool with_edges) : wants_edges(with_edges) {}

  bool needs_every_edge() const override { return wants_edges; }
  void on_pins(Time time, Pins now) override { pins.emplace_back(time, now); }
  void on_edge(const Edge& edge) override { edges.push_back(edge); }
  void on_bus(const BusEvent& event) override {
    events.emplace_back(event.time, event.kind, event.value);
  }
  void on_state(Time time, std::size_t chip, const ChipState& state) override {
    states.emplace_back(time, chip, state);
  }

  bool wants_edges;
  std::vector<std::pair<Time, Pins>> pins;
  std::vector<Edge> edges;
  std::vector<std::tuple<Time, BusEvent::Kind, int>> events;
  std::vector<std::tuple<Time, std::size_t, ChipState>> states;
};

}  // namespace gammatwin::test
