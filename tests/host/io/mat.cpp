#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/read.hpp"
#include "reading.hpp"
#include "support/numbers.hpp"
#include "support/scratch.hpp"

#if __has_include(<matio.h>)
#include <matio.h>
#endif

namespace mat_tests {

using doctest::Contains;

TEST_CASE("a binary format that is not read is named, with the way to convert it") {
    const test::Scratch folder;
    cuffless::host::write_file(folder / "r.acq", std::string(300, '\0'));
    CHECK_THROWS_WITH(test::read_path(folder / "r.acq"), Contains("AcqKnowledge file; save it as"));
    CHECK_THROWS_WITH(test::read_bytes(std::string("\x89HDF\r\n\x1a\n") + std::string(300, '\0')),
                      Contains("HDF5"));
}

#if defined(CUFFLESS_HAS_MATIO) && __has_include(<matio.h>)

namespace {

/// By columns. Texts are rows of one length.
struct Variable {
    const char* name;
    std::size_t rows;
    std::vector<double> values;
    std::string text = {};
};

std::vector<double> ramp(std::size_t count, double first, double step = 1) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i) values[i] = first + step * static_cast<double>(i);
    return values;
}

test::Read saved(mat_ft version, std::vector<Variable> variables) {
    const test::Scratch folder;
    mat_t* file = Mat_CreateVer((folder / "r.mat").c_str(), nullptr, version);
    REQUIRE(file != nullptr);
    for (auto& [name, rows, values, text] : variables) {
        std::array sides{rows, (values.size() + text.size()) / rows};
        matvar_t* variable =
            text.empty()
                ? Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, sides.data(), values.data(), 0)
                : Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UINT8, 2, sides.data(), text.data(), 0);
        Mat_VarWrite(file, variable, MAT_COMPRESSION_ZLIB);
        Mat_VarFree(variable);
    }
    Mat_Close(file);
    return test::read_path(folder / "r.mat");
}

}  // namespace

TEST_CASE("MATLAB files of each version give vectors, matrices and LabChart's blocks") {
    for (const mat_ft version : {MAT_FT_MAT4, MAT_FT_MAT5, MAT_FT_MAT73}) {
        const auto vectors = saved(
            version, {{"ecg", 1, ramp(100, 0)}, {"ppg", 100, ramp(100, 7)}, {"Fs", 1, {125}}});
        CHECK(vectors.rate_hz == 125);
        CHECK(cuffless::host::require_signal(vectors, cuffless::host::Role::ppg).samples ==
              ramp(100, 7));

        const auto across =
            saved(version, {{"sig", 2, ramp(200, 0)}, {"t", 1, ramp(100, 0, 0.004)}});
        CHECK(across.rate_hz == 250);
        CHECK(across.signals.at(1).samples == ramp(100, 1, 2));
        CHECK(saved(version, {{"sig", 100, ramp(200, 0)}, {"fs", 1, {50}}}).signals.at(1).samples ==
              ramp(100, 100));

        const auto chart = saved(version, {{"data", 1, ramp(300, 0)},
                                           {"datastart", 2, {1, 201}},
                                           {"dataend", 2, {200, 300}},
                                           {"samplerate", 2, {200, 100}},
                                           {"titles", 2, {}, "EBCPG "},
                                           {"unittext", 2, {}, "Vm m H g"},
                                           {"unittextmap", 2, {1, 2}}});
        CHECK(chart.rate_hz == 200);
        CHECK(chart.signals.at(0).samples == ramp(200, 0));
        CHECK(chart.signals.at(1).name + chart.signals.at(1).unit == "BPmmHg");
        CHECK(chart.signals.at(1).samples.at(101) == test::Near{250.5, 1e-9});

        CHECK_THROWS_WITH(saved(version, {{"ppg", 1, ramp(100, 0)}}), Contains("give --rate"));
    }
}

TEST_CASE("each struct of an array that libmatio wrote is a record, with its fields in order") {
    for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
        const test::Scratch folder;
        std::array<const char*, 4> fields{"ppg", "ecg", "fs", "subject"};
        std::array<std::size_t, 2> sides{1, 3};
        matvar_t* list = Mat_VarCreateStruct("data", 2, sides.data(), fields.data(), 4);
        for (std::size_t i = 0; i < 12; ++i) {
            auto values = ramp(i % 4 < 2 ? 40 : 1, 100 + static_cast<double>(i));
            sides[1] = values.size();
            Mat_VarSetStructFieldByIndex(list, i % 4, i / 4,
                                         Mat_VarCreate(nullptr, MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                                                       sides.data(), values.data(), 0));
        }
        mat_t* file = Mat_CreateVer((folder / "r.mat").c_str(), nullptr, version);
        Mat_VarWrite(file, list, MAT_COMPRESSION_ZLIB);
        Mat_VarFree(list);
        Mat_Close(file);

        const auto records = cuffless::host::records_of(folder / "r.mat");
        REQUIRE(records.size() == 3);
        CHECK(records[1].person == "107");
        for (const std::size_t i : {2U, 0U, 1U}) {
            const auto read = cuffless::host::read_recording(records[i].name);
            CHECK(read.rate_hz == 102 + 4 * static_cast<double>(i));
            CHECK(read.signals.at(0).samples == ramp(40, 100 + 4 * static_cast<double>(i)));
        }
    }
}

TEST_CASE("a damaged MATLAB file is refused before its lengths are believed") {
    const auto file = [](const char* name) {
        return cuffless::host::read_file<std::string>(std::filesystem::path(CUFFLESS_TEST_SOURCES) /
                                                      "fuzz/corpus/binary" / name);
    };
    const auto changed = [](std::string bytes, std::size_t at) {
        bytes.at(at) ^= 0x40;
        return bytes;
    };
    for (const char* name : {"struct", "compressed"}) {
        const std::string whole = file(name);
        const auto read = test::read_bytes(whole);
        CHECK(read.signals.at(1).name == "PPG");
        CHECK(read.signals.at(1).samples == ramp(32, 1, 2));
        CHECK_THROWS_WITH(test::read_bytes(whole.substr(0, whole.size() - 4)),
                          Contains("variable number 2 is damaged or cut short"));
    }
    // Each is the top byte of a size: the struct's length, the length of its list of dimensions,
    // its number of rows, and the length of its field names.
    for (const std::size_t at : {135U, 159U, 163U, 191U})
        CHECK_THROWS_WITH(test::read_bytes(changed(file("struct"), at)), Contains("1 is damaged"));
    // A sample, which only the checksum guards.
    CHECK_THROWS_WITH(test::read_bytes(changed(file("compressed"), 400)), Contains("1 is damaged"));
}

#endif

}  // namespace mat_tests
