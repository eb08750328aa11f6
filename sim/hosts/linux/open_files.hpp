#pragma once

#include <map>

#include "sim/hosts/linux/i2c_dev.hpp"
#include "sim/hosts/linux/socket/socket.hpp"

namespace gammatwin {

/// One entry for each `open` of the bus, which lives as long as the connection that stands for it.
/// One epoll set watches them all, since a program that never closes the bus has thousands.
class OpenFiles {
 public:
  explicit OpenFiles(Adapter& adapter);

  /// Answers the `open` call, and keeps its connection.
  void open(Connection connection, const wire::Call& call);
  /// Null if there is no such file.
  I2cFile* find(std::uint64_t inode);

  /// This open's own open of a file that all share, to take its locks. Null if there is none.
  const Descriptor* proxy(std::uint64_t inode);

  /// Readable when there is something to `attend` to.
  int descriptor() const { return events_.get(); }
  /// Drops the files that were closed, and their locks. Gives whether bytes were written straight
  /// to a socket.
  bool attend();

 private:
  struct Entry {
    Connection connection;
    I2cFile file;
    Descriptor proxy = Descriptor();
  };

  Adapter& adapter_;
  Descriptor events_;
  Descriptor locked_;  ///< what the proxies are opens of
  std::map<std::uint64_t, Entry> entries_;
};

}  // namespace gammatwin
