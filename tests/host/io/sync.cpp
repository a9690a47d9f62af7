// This program's own `fsync` stands in for the system's, to see when it is called and to fail.

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <functional>

#include "cuffless/host/io/file.hpp"
#include "support/numbers.hpp"
#include "support/scratch.hpp"

namespace {

std::function<int(const struct stat&)> on_sync;

}  // namespace

extern "C" int fsync(int fd) {
    struct stat file{};
    return on_sync && fstat(fd, &file) == 0 ? on_sync(file) : 0;
}

TEST_CASE("a file is on the disk, whole, before it replaces the old one") {
    const test::Scratch folder;
    const auto contents = [&] { return cuffless::host::read_file<std::string>(folder / "file"); };
    cuffless::host::write_file(folder / "file", std::string("old"));

    std::vector<std::string> calls;
    on_sync = [&](const struct stat& file) {
        calls.push_back((S_ISDIR(file.st_mode) ? "folder" : std::to_string(file.st_size)) + " " +
                        contents());
        return 0;
    };
    cuffless::host::write_file(folder / "file", std::string("newer"));
    CHECK(calls == std::vector<std::string>{"5 old", "folder newer"});

    on_sync = [](const struct stat&) {
        errno = EIO;
        return -1;
    };
    CHECK_THROWS_WITH(cuffless::host::write_file(folder / "file", std::string("lost")),
                      doctest::Contains("cannot write"));
    CHECK(contents() == "newer");
    on_sync = nullptr;
}
