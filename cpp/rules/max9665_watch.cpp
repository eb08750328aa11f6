// The MAX9665-7's commands, and its words across a repeated START.

#include <fmt/format.h>

#include "cpp/model/max9665.hpp"
#include "cpp/rules/subject.hpp"
#include "cpp/text/quantity.hpp"

namespace gammatwin::rules {
namespace {

class Max9665Watch final : public Watch {
 public:
  explicit Max9665Watch(Subject& subject) : it_(subject) {}

  void on_note(const Note& note) override {
    using enum Note::Kind;
    if (note.kind == command) {
      check_command(static_cast<std::uint8_t>(note.value >> 8),
                    static_cast<std::uint8_t>(note.value));
    } else if (note.kind == lone_high_byte) {
      awaited_ = note.address + 1;
    } else if (note.kind == lone_low_byte && note.address == awaited_) {
      const WordSet word = it_.map.by_address[note.address];
      it_.doubt(OpenPoint::split_word, word != 0 ? word : it_.map.all);
      it_.depend_on(OpenPoint::split_word, [&] {
        return "a repeated START came between the bytes of " +
               (word != 0 ? it_.names(word) : "the command");
      });
    }
  }

  void on_byte() override {
    const Exchange& message = it_.exchange;
    if (message.bytes > 1) awaited_ = 0;
    if (!message.just_refused() || message.refusal != Refusal::bad_operand) return;
    it_.pointer_doubt = OpenPoint::pointer_after_refusal;
    it_.raise(Rule::bad_command, [&] {
      return Wording{fmt::format("MOV has no operand {}", format_byte(message.value)),
                     "the chip refused the operand and moved nothing"};
    });
  }

  void on_transfer_end() override { awaited_ = 0; }

 private:
  void check_command(std::uint8_t operation, std::uint8_t operand) {
    using namespace detail::max9665;
    if (operation == nop) return;
    if (operation == mov) {
      if (!Move{operand}.valid() || !Move{operand}.to_self()) return;
      it_.doubt(OpenPoint::mov_to_self, it_.map.all);
      return it_.depend_on(OpenPoint::mov_to_self, [&] {
        return fmt::format("MOV {} has the same source and destination", format_byte(operand));
      });
    }
    it_.doubt(OpenPoint::unknown_operation, it_.map.all);
    it_.depend_on(OpenPoint::unknown_operation,
                  [&] { return "there is no operation " + format_byte(operation); });
    if (operand != mov || !Move{operation}.valid()) return;
    it_.raise(Rule::swapped_bytes, [&] {
      return Wording{fmt::format("the command looks like MOV {} with its operand first",
                                 format_byte(operation)),
                     "the chip acknowledged it and moved nothing"};
    });
  }

  Subject& it_;
  int awaited_ = 0;  ///< the address of the low byte whose high byte ended the last message
};

}  // namespace

std::unique_ptr<Watch> watch_max9665(Subject& subject) {
  return std::make_unique<Max9665Watch>(subject);
}

}  // namespace gammatwin::rules
