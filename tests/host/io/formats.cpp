#include "cuffless/host/eval/cohort.hpp"
#include "cuffless/host/io/read.hpp"
#include "support/numbers.hpp"
#include "support/scratch.hpp"

namespace formats_tests {

namespace host = cuffless::host;

/// "RAW8", and then a byte for each sample of one PPG at 50 Hz.
class ByteSource final : public host::Source {
public:
    explicit ByteSource(const std::filesystem::path& path) : bytes_(host::read_file(path)) {
        if (bytes_.size() < 4) throw host::InputError("has no heading");
        channels = {{"PPG", "counts"}};
        frame_rate_hz = 50;
    }

    bool read(std::size_t /*count*/, host::SampleBlock& block) override {
        block[0].insert(block[0].end(), bytes_.begin() + 4, bytes_.end());
        return false;
    }

private:
    std::vector<std::uint8_t> bytes_;
};

TEST_CASE("a user's format is read by its extension or its first bytes, and found in a folder") {
    const test::Scratch folder;
    for (const char* name : {"a.RAW8", "b.bin"})
        host::write_file(folder / name, std::string("RAW8\1\2\3"));
    host::write_file(folder / "short.raw8", std::string("R"));
    host::write_file(folder / "table.txt", std::string("time_s,PPG\n0,7\n0.01,8\n0.02,9\n"));
    CHECK_THROWS_AS(host::read_recording(folder / "a.RAW8"), host::InputError);

    host::register_format(
        {.name = "bytes",
         .extensions = {".raw8"},
         .open = [](const std::filesystem::path& path,
                    const host::OpenOptions&) { return std::make_unique<ByteSource>(path); },
         .recognises = [](std::string_view start) { return start.starts_with("RAW8"); }});
    for (const char* name : {"a.RAW8", "b.bin"}) {
        const host::Recording recording = host::read_recording(folder / name);
        CHECK(recording.rate_hz == 50);
        CHECK(recording.signals.at(0).samples == std::vector<double>{1, 2, 3});
    }
    CHECK_THROWS_WITH(host::read_recording(folder / "short.raw8"),
                      doctest::Contains("short.raw8: has no heading"));
    CHECK(host::read_recording(folder / "table.txt").rate_hz == test::Near{100, 1e-6});
    CHECK(host::find_subjects(std::vector{(folder / "").string()}).size() == 2);
    CHECK_THROWS_AS(host::register_format({"closed", {".x"}, nullptr}), host::InputError);
}

}  // namespace formats_tests
