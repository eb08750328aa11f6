#include "cpp/bus/transfer_log.hpp"

namespace gammatwin {

void TransferLog::on_bus(const BusEvent& event) {
  if (event.kind == BusEvent::Kind::start) return start(event.time);
  if (!open_) return;
  transfer_.end = event.time;
  if (event.kind == BusEvent::Kind::byte) {
    awaiting_ == Awaiting::address ? add_message(event.value) : add_data(event.value);
  } else if (event.kind == BusEvent::Kind::ack) {
    acknowledge(event.value != 0);
  } else if (event.kind == BusEvent::Kind::stop) {
    transfer_.stopped = true;
    open_ = false;
    hand_over(event.time);
  }
}

void TransferLog::finish(Time time) {
  if (!open_) return;
  if (awaiting_ == Awaiting::address_ack) {
    transfer_.messages.pop_back();
  } else if (awaiting_ == Awaiting::data_ack) {
    transfer_.messages.back().bytes.pop_back();
    transfer_.messages.back().acks.pop_back();
  }
  open_ = false;
  hand_over(time);
}

void TransferLog::start(Time time) {
  if (!open_) {
    ++transfer_.number;
    open_ = true;
    begin_piece(time);
  } else if (transfer_.messages.size() >= max_piece_messages || piece_bytes_ >= max_piece_bytes) {
    hand_over(time);
    begin_piece(time);
  }
  started_ = time;
  awaiting_ = Awaiting::address;
}

void TransferLog::add_message(std::uint8_t address_byte) {
  if (spare_.empty()) spare_.emplace_back();
  Message& message = transfer_.messages.emplace_back(std::move(spare_.back()));
  spare_.pop_back();
  message.time = started_;
  message.address = address_byte >> 1;
  message.read = (address_byte & 1) != 0;
  message.address_ack = false;
  message.bytes.clear();
  message.acks.clear();
  awaiting_ = Awaiting::address_ack;
}

void TransferLog::add_data(std::uint8_t value) {
  Message& message = transfer_.messages.back();
  if (message.bytes.size() == max_piece_bytes) {
    ++bytes_dropped_;
    return;
  }
  message.bytes.push_back(value);
  message.acks.push_back(false);
  ++piece_bytes_;
  awaiting_ = Awaiting::data_ack;
}

void TransferLog::acknowledge(bool ack) {
  if (awaiting_ == Awaiting::address) return;
  Message& message = transfer_.messages.back();
  if (awaiting_ == Awaiting::address_ack) message.address_ack = ack;
  if (awaiting_ == Awaiting::data_ack) message.acks.back() = ack;
  awaiting_ = Awaiting::data;
}

void TransferLog::begin_piece(Time time) {
  // In reverse, so that the n-th message gets the buffers of the n-th again.
  for (; !transfer_.messages.empty(); transfer_.messages.pop_back()) {
    spare_.push_back(std::move(transfer_.messages.back()));
  }
  transfer_.begin = transfer_.end = time;
  transfer_.stopped = false;
  piece_bytes_ = 0;
}

void TransferLog::hand_over(Time time) {
  transfer_.end = time;
  if (listener_) listener_(transfer_);
}

}  // namespace gammatwin
