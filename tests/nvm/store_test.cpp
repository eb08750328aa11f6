#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <thread>

#include "cpp/text/error.hpp"
#include "sim/bench/nvm/nvm_store.hpp"
#include "tests/nvm/sample.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/sandbox.hpp"

namespace gammatwin::test {
namespace {

namespace fs = std::filesystem;

const std::vector<ChipConfig> one_max9660{{Part::max9660}};
const std::vector<ChipConfig> one_max9674{{Part::max9674}};

/// The code follows from the count, so that a mix of two saves would show.
Mtp after_burns(int count) {
  Mtp mtp;
  mtp.fill({Code{static_cast<std::uint16_t>(count % 1024)}, static_cast<std::uint16_t>(count)});
  return mtp;
}

/// Another process that stores as fast as it can, until it is killed.
class Burner {
 public:
  explicit Burner(const fs::path& path) {
    int ready[2];
    REQUIRE(pipe(ready) == 0);
    child_ = fork();
    REQUIRE(child_ >= 0);
    if (child_ == 0) burn(path, ready[1]);
    close(ready[1]);
    char started = 0;
    CHECK(read(ready[0], &started, 1) == 1);
    close(ready[0]);
  }
  ~Burner() {
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }

 private:
  [[noreturn]] static void burn(const fs::path& path, int ready) {
    try {
      NvmStore store(path, one_max9674);
      int count = store.mtp()[0].value_or(Mtp{})[0].burns;
      store.store(0, after_burns(++count));
      if (write(ready, "!", 1) != 1) _exit(1);
      for (;;) store.store(0, after_burns(++count));
    } catch (const InputError&) {
      _exit(1);
    }
  }

  pid_t child_;
};

/// Writes fail as on a full disk while this lives.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  sighandler_t handler_;
  rlimit before_{};
};

}  // namespace

TEST_CASE("A new file holds factory values, and each stored word is in it at once") {
  const Sandbox box;
  const auto path = box.path() / "panel.json";
  NvmStore store(path, one_max9674);
  CHECK(read_nvm(path).chips[0].mtp[16] == MtpWord{Code{0x193}, 0});
  CHECK(store.mtp() == read_mtp(path, one_max9674));

  ChipState state{.mtp = factory_mtp(Part::max9674)};
  state.mtp[16] = {Code{0x1f0}, 1};
  store.on_state({}, 0, state);
  CHECK(read_nvm(path).chips[0].mtp[16] == MtpWord{Code{0x1f0}, 1});
  CHECK(box.run("ls -A").out == "panel.json\n");
}

TEST_CASE("Chips are found by part and address, and those that are not on the bus are kept") {
  const Sandbox box;
  const auto path = box.write("panel.json", version1_sample());
  NvmStore store(path, std::vector<ChipConfig>{{.part = Part::max9672, .a0 = true}});
  CHECK(store.mtp()[0].value_or(Mtp{})[12] == MtpWord{Code{0x1f0}, 301});
  store.store(0, factory_mtp(Part::max9672));
  CHECK(read_nvm(path).chips[0].mtp[0] == MtpWord{Code{0x55}, 29});
  CHECK(read_nvm(path).chips[1].mtp[12] == MtpWord{Code{0x193}, 0});
}

TEST_CASE("A file is left untouched when it is refused, and when nothing is stored") {
  const Sandbox box;
  const std::string content = version1_sample() + "\r\n";
  const auto path = box.write("panel.json", content);
  CHECK_THROWS_WITH(NvmStore(path, one_max9674),
                    has("holds max9660@0x4f and max9672@0x75, not max9674@0x74"));
  CHECK_THROWS_WITH(NvmStore(path, std::vector<ChipConfig>{{Part::max9672}}),
                    has("not max9672@0x74"));
  NvmStore store(path, one_max9660);
  store.store(0, store.mtp()[0].value_or(Mtp{}));
  store.flush();
  CHECK(box.read("panel.json") == content);

  CHECK_THROWS_WITH(NvmStore(box.write("cut.json", "{\"format\""), one_max9660), has("is damaged"));
  CHECK(box.read("cut.json") == "{\"format\"");
}

TEST_CASE("What cannot hold a file is refused at the start") {
  const Sandbox box;
  box.run("mkfifo pipe; mkdir folder; ln -s loop loop; touch frozen; chmod 444 frozen");
  for (const auto& [name, cause] : {std::pair{"pipe", "is not a regular file"},
                                    {"folder", "Is a directory"},
                                    {"folder/", "Is a directory"},
                                    {"loop", "symbolic links"},
                                    {"nowhere/panel.json", "cannot open its folder"},
                                    {"frozen", geteuid() == 0 ? "is read-only" : "denied"}}) {
    CHECK_THROWS_WITH(NvmStore(box.path() / name, one_max9660), has(cause));
  }
  CHECK_THROWS_WITH(NvmStore("-", one_max9660), has("standard input"));
}

TEST_CASE("A symbolic link is followed, even to a file that is new, and permissions are kept") {
  const Sandbox box;
  box.run("mkdir data; ln -s data/panel.json link");
  NvmStore store(box.path() / "link", one_max9674);
  box.run("chmod 640 data/panel.json");
  store.store(0, after_burns(1));
  CHECK(box.run("readlink link; stat -c %a data/panel.json").out == "data/panel.json\n640\n");
  CHECK(read_nvm(box.path() / "data/panel.json").chips[0].mtp == after_burns(1));
  CHECK_THROWS_WITH(NvmStore(box.path() / "data/panel.json", one_max9674), has("is in use"));
}

TEST_CASE("While another process stores, a second user is refused and a reader sees whole saves") {
  const Sandbox box;
  const auto path = box.path() / "panel.json";
  const Burner burner(path);
  for (int look = 0; look < 2'000; ++look) {
    REQUIRE_THROWS_WITH(NvmStore(path, one_max9674), has("is in use by another run"));
    const Mtp mtp = read_nvm(path).chips[0].mtp;
    REQUIRE(mtp == after_burns(mtp[0].burns));
  }
}

TEST_CASE("kill -9 at any moment leaves a whole save and a free lock") {
  const Sandbox box;
  const auto path = box.path() / "panel.json";
  std::mt19937 random(1);
  int burns = 0;
  for (int round = 0; round < 40; ++round) {
    {
      const Burner burner(path);
      // Every tenth lives to reach the saves that do not wait for the disk.
      std::this_thread::sleep_for(
          std::chrono::microseconds{random() % 3'000 + (round % 10 == 0 ? 150'000 : 0)});
    }
    const Mtp mtp = NvmStore(path, one_max9674).mtp()[0].value_or(Mtp{});
    REQUIRE(mtp[0].burns != burns);
    burns = mtp[0].burns;
    REQUIRE(mtp == after_burns(burns));
  }
  CHECK(box.run("ls -A").out == "panel.json\n");
}

TEST_CASE("A save that fails says why, keeps the file and the lock, and is made up for later") {
  const Sandbox box;
  const auto path = box.path() / "panel.json";
  NvmStore store(path, one_max9674);
  store.store(0, after_burns(1));
  std::string error;
  try {
    const FileSizeLimit limit(100);
    store.store(0, after_burns(2));
  } catch (const InputError& failure) {
    error = failure.what();
  }
  CHECK_THAT(error, has("panel.json: cannot save it: File too large"));
  CHECK(read_nvm(path).chips[0].mtp == after_burns(1));
  CHECK(box.run("ls -A").out == "panel.json\n");
  CHECK_THROWS_WITH(NvmStore(path, one_max9674), has("is in use"));
  store.flush();
  CHECK(read_nvm(path).chips[0].mtp == after_burns(2));
}

}  // namespace gammatwin::test
