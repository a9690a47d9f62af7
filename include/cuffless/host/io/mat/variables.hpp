#pragma once

// The arrays of a MATLAB file of any version, and the numbers and texts in them.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/source.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

/// An array whose contents are read only when they are asked for, which is fastest in their order.
/// A file is a struct of its variables.
class MatArray {
public:
    enum class Kind : std::uint8_t { other, numbers, text, cells, structs };

    MatArray() = default;
    MatArray(const MatArray&) = delete;
    MatArray& operator=(const MatArray&) = delete;
    virtual ~MatArray() = default;

    /// A cell, or a field of one of the structs.
    virtual std::shared_ptr<MatArray> element(std::size_t index, std::size_t field) = 0;

    /// Some rows of numbers, or all the codes of a text, by columns.
    virtual std::vector<double> values(std::size_t first_row, std::size_t row_count) = 0;

    /// A double, as a damaged file may claim any size.
    [[nodiscard]] double size() const {
        double count = 1;
        for (const std::size_t side : sides) count *= real(side);
        return count;
    }

    [[nodiscard]] bool holds_arrays() const { return kind == Kind::cells || kind == Kind::structs; }

    /// The number of fields if none has that name.
    [[nodiscard]] std::size_t field(const std::string& name) const {
        return static_cast<std::size_t>(std::ranges::find(fields, name) - fields.begin());
    }

    [[nodiscard]] bool has(const std::string& name) const { return field(name) < fields.size(); }

    Kind kind = Kind::other;
    std::vector<std::size_t> sides{0, 0};  ///< At least two.
    std::vector<std::string> fields;
};

/// A real matrix, by columns, or a list of texts. Each field of a struct is one.
struct MatVariable {
    std::string name;
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::vector<double> values = {};
    std::vector<std::string> texts = {};
    std::string scope = {};  ///< The structs that it is in, as in "data.ppg.".

    [[nodiscard]] std::string path() const { return scope + name; }
    void members(auto visit) { visit(name, rows, columns, values, texts, scope); }
};

/// A matrix of characters holds a text in each row.
inline std::vector<std::string> mat_texts(MatArray& characters) {
    const std::size_t rows = characters.sides[0];
    const std::vector<double> codes = characters.values(0, rows);
    std::vector<std::string> texts(codes.empty() ? 0 : std::min(rows, most_channels));
    for (std::size_t row = 0; row < texts.size(); ++row) {
        for (std::size_t at = row; at < codes.size(); at += rows)
            append_utf8(texts[row],
                        codes[at] > 32 ? static_cast<unsigned>(std::min(codes[at], 55e3)) : 32);
        texts[row] = printable(trim(texts[row]));
    }
    return texts;
}

/// Reads the matrices and texts in arrays. It passes over lists of records.
class MatGatherer {
public:
    void add(MatArray& array, const std::string& name, int depth = 0) {
        // Each array counts for its upkeep, which also ends a file's circular links.
        check_held_samples(held_ += 1000);
        if (array.sides.size() != 2 || array.size() == 0 || depth > 8) return;
        if (array.kind == MatArray::Kind::cells) return add_cells(array, name, depth);
        if (array.kind == MatArray::Kind::structs && array.size() == 1)
            add_struct(array, 0, name, depth);
        if (array.kind == MatArray::Kind::other || array.holds_arrays()) return;
        check_held_samples(held_ += array.size());
        const auto [rows, columns] = std::pair{array.sides[0], array.sides[1]};
        found.push_back(array.kind == MatArray::Kind::text
                            ? MatVariable{name, 0, 0, {}, mat_texts(array)}
                            : MatVariable{name, rows, columns, array.values(0, rows)});
    }

    void add_struct(MatArray& structs, std::size_t index, const std::string& name, int depth = 0) {
        const std::size_t first = found.size();
        for (std::size_t i = 0; i < structs.fields.size(); ++i)
            add(*structs.element(index, i), structs.fields[i], depth + 1);
        for (MatVariable& field : std::span(found).subspan(first))
            field.scope.insert(0, name.empty() ? "" : name + '.');
    }

    std::vector<MatVariable> found;

private:
    /// An only cell stands for its array. Of several, the texts are taken.
    void add_cells(MatArray& cells, const std::string& name, int depth) {
        MatVariable list{name};
        for (std::size_t i = 0; real(i) < std::min(cells.size(), real(most_channels)); ++i) {
            const auto cell = cells.element(i, 0);
            if (cells.size() == 1)
                return add(*cell, cell->kind == MatArray::Kind::structs ? "" : name, depth + 1);
            check_held_samples(held_ += 1000);
            if (cell->kind != MatArray::Kind::text) continue;
            check_held_samples(held_ += cell->size());
            for (std::string& text : mat_texts(*cell)) list.texts.push_back(std::move(text));
        }
        if (!list.texts.empty()) found.push_back(std::move(list));
    }

    double held_ = 0;
};

}  // namespace cuffless::host::detail
