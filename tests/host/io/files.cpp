#include "cuffless/host/io/file.hpp"
#include "support/numbers.hpp"
#include "support/scratch.hpp"

namespace files_tests {

using namespace cuffless::host;
namespace fs = std::filesystem;

TEST_CASE("an output that is not committed leaves the old file, and no other") {
    const test::Scratch folder;
    write_file(folder / "out", std::string_view("old"));
    OutputFile(folder / "out").write("new");
    CHECK(read_file<std::string>(folder / "out") == "old");
    CHECK(std::distance(fs::directory_iterator(folder / ""), {}) == 1);
}

TEST_CASE("a part file is listed until it is committed, and keeps its target's permissions") {
    const test::Scratch folder;
    const auto parts = [] {
        int existing = 0;
        for_each_part_file([&](const auto* name) { existing += fs::exists(name) ? 1 : 100; });
        return existing;
    };
    write_file(folder / "out", std::string_view("old"));
    const auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(folder / "out", owner_only);
    CHECK_THROWS(OutputFile(folder / "absent/out"));
    OutputFile file(folder / "out");
    CHECK(parts() == 1);
    file.commit();
    CHECK(parts() == 0);
    CHECK(fs::status(folder / "out").permissions() == owner_only);
}

TEST_CASE("a model file over the limit is refused") {
    const test::Scratch folder;
    write_file(folder / "m", std::string_view("CUFF"));
    CHECK(read_model_file(folder / "m").size() == 4);
    CHECK(read_file(folder / "m", 4).size() == 4);
    fs::resize_file(folder / "m", detail::largest_model + 1);
    CHECK_THROWS_WITH(read_model_file(folder / "m"), doctest::Contains("limit of 64 MiB"));
}

TEST_CASE("a near miss is suggested, and a far one is not") {
    const std::vector<std::string> methods{"pat", "narx", "ann", "fusion"};
    CHECK(detail::closest("fuzion", methods) == "fusion");
    CHECK(detail::closest("NRAX", methods) == "narx");
    CHECK_FALSE(detail::closest("best", methods));
    CHECK(detail::edit_distance("kitten", "sitting") == 3);
}

}  // namespace files_tests
