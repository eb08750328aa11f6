// The bus as a file: its names, its status and its place in /sys.

#include "tests/drivers/harness.hpp"

namespace gammatwin::test {

TEST_CASE("The bus looks like a device, and other buses do not exist") {
  const Outcome outcome = shell(R"(twin --bus 3 -- sh -c '
    test -c /dev/i2c-3 && test -w /dev/i2c/3 && stat -c "%F %t:%T" /dev/i2c-3
    cd /dev && test -e ./i2c-3 && echo relative
    test -e /dev/i2c-1 || i2cget -y 1 0x74')");
  CHECK(outcome.out == "character special file 59:3\nrelative\n");
  CHECK_THAT(outcome.err, has("Could not open file `/dev/i2c-1'"));
}

TEST_CASE("Every kind of stat and of listing finds the device, however the program is built") {
  const std::string program = GENERATE("looks", "looks_fortified", "looks_sanitized");
  CAPTURE(program);
  const Outcome outcome =
      shell("ln -s /dev/i2c-12 panel; twin --bus 12 --allow no-traffic -- " + program + " panel");
  CHECK(outcome.status == 0);
  CHECK(outcome.out ==
        "stat device 89:12\nlstat link\nfstat device 89:12\nfstatat device 89:12\n"
        "__xstat device 89:12\n__lxstat link\n__fxstat device 89:12\n"
        "statx device 89:12\nsyscall device 89:12\nrealpath /dev/i2c-12\n"
        "readdir i2c-12\nreaddir i2c-12\nscandir i2c-12\n"
        "glob /dev/i2c-12\nglob /sys/class/i2c-dev/i2c-12/dev\n");
}

TEST_CASE("Links lead to the bus, or fail as they do on Linux") {
  CHECK(python(R"(
os.mkdir("by-name")
for target, link in (("/dev/i2c-1", "absolute"), ("../absolute", "by-name/panel"), ("/dev", "dev"),
                     ("/dev/i2c-2", "other"), ("loop", "loop")):
    os.symlink(target, link)
def vcom(path, flags=0):
    file = os.open(path, os.O_RDWR | flags)
    fcntl.ioctl(file, SLAVE, 0x74)
    os.write(file, b"\x12")
    return os.read(file, 2)
for path in "absolute", "by-name/panel", "dev/i2c-1", "//dev/../dev/./i2c-1", "other", "loop":
    show(vcom, path)
show(vcom, "absolute", os.O_NOFOLLOW)
show(vcom, "/dev/i2c-1/")
show(vcom, "/dev/i2c-01")
print(os.path.realpath("by-name/panel"), os.readlink(f"/proc/self/fd/{bus.fd}"))
print(os.path.samestat(os.fstat(bus.fd), os.stat("absolute")), os.path.samefile("absolute", os.devnull)))")
            .starts_with("0193\n0193\n0193\n0193\nENOENT\nELOOP\nELOOP\nENOTDIR\nENOENT\n"
                         "/dev/i2c-1 /dev/i2c-1\nTrue False\nwire\n"));
}

TEST_CASE("The shell's tools list the bus in /dev and /sys") {
  const Outcome outcome = shell(R"(twin --bus 4 --adapter bcm2835 --allow no-traffic -- sh -ec '
    echo /dev/i2c-*
    ls -l /dev/i2c-4 | cut -c1
    find /dev -maxdepth 1 -name "i2c*" -type c
    ls /sys/class/i2c-dev
    ls /sys/bus/i2c/devices
    cat /sys/class/i2c-dev/*/name /sys/bus/i2c/devices/i2c-4/name /sys/dev/char/89:4/dev
    realpath /sys/class/i2c-dev/i2c-4/device
    cd /sys/bus/i2c/devices/i2c-4 && cat name
    ! echo x 2>/dev/null >/sys/class/i2c-dev/i2c-4/name')");
  CHECK(outcome.status == 0);
  CHECK(outcome.out ==
        "/dev/i2c-4\nc\n/dev/i2c-4\ni2c-4\ni2c-4\ngammatwin bcm2835\ngammatwin bcm2835\n89:4\n"
        "/sys/devices/i2c-4\ngammatwin bcm2835\n");
}

TEST_CASE("The bus is in /sys where the machine's has less in it, as in a chroot") {
  const std::string unshare = private_mounts();
  if (unshare.empty()) return;
  const std::string folder = GENERATE("/sys", "/sys/class/net", "/sys/dev/block");
  CAPTURE(folder);
  const Sandbox sandbox;
  sandbox.write("look.sh", R"(
    echo /sys/class/*/i2c-* /sys/bus/*/devices/* /sys/devices/*/name /sys/dev/char/*
    realpath /sys/class/i2c-dev/i2c-1/device /sys/dev/char/89:1/subsystem
    test -e /sys/devices/system || test -e /sys/cla || echo nothing else)");
  CHECK(shell(unshare + "sh -ec 'mount -t tmpfs none /sys; mkdir -p " + folder +
                  "; gammatwin run --chip max9674 --allow no-traffic -- sh look.sh'",
              sandbox)
            .out ==
        "/sys/class/i2c-adapter/i2c-1 /sys/class/i2c-dev/i2c-1 /sys/bus/i2c/devices/i2c-1 "
        "/sys/devices/i2c-1/name /sys/dev/char/89:1\n"
        "/sys/devices/i2c-1\n/sys/class/i2c-dev\nnothing else\n");
}

TEST_CASE("A script may give the device its rights, which changes no file") {
  const Outcome outcome = shell(R"sh(twin --allow no-traffic -- sh -ec '
    chmod 660 /dev/i2c-1 && chown "$(id -u):$(id -g)" /dev/i2c-1
    /usr/bin/python3 -c "import os; os.chmod(\"/dev/i2c-1\", 0o664); os.chown(\"/dev/i2c-1\", -1, -1)"
    touch file && chmod 640 file && stat -c %a file /dev/null')sh");
  CHECK(outcome.out == "640\n666\n");
}

TEST_CASE("The folder behind /sys is gone after the run, and a note says if it cannot be made") {
  const std::string look = " twin -- sh -c 'i2cget -y 1 0x74 >/dev/null; ls /sys/class/i2c-dev'";
  CHECK(shell("mkdir scratch; TMPDIR=$PWD/scratch" + look + "; ls scratch").out == "i2c-1\n");
  CHECK_THAT(shell("TMPDIR=$PWD/missing" + look).err, has("the bus is missing from /sys"));
}

}  // namespace gammatwin::test
