#pragma once

// MATLAB files of version 7.3, which are HDF5 with the order of the dimensions reversed. A cell,
// and a field of an array of structs, is a reference to an object elsewhere in the file.

#ifdef CUFFLESS_HAS_MATIO

#if __has_include(<hdf5/serial/hdf5.h>)
#include <hdf5/serial/hdf5.h>  // as Debian has it
#else
#include <hdf5.h>
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/child_process.hpp"
#include "cuffless/host/io/mat/variables.hpp"

namespace cuffless::host::detail {

inline void require_hdf5(bool holds) {
    if (!holds) throw InputError("is a MATLAB 7.3 file that is damaged or cut short");
}

/// Owns an open object of HDF5.
class Hdf5Id {
public:
    explicit Hdf5Id(hid_t id) : id_(id) { require_hdf5(id >= 0); }
    Hdf5Id(const Hdf5Id&) = delete;
    Hdf5Id& operator=(const Hdf5Id&) = delete;
    ~Hdf5Id() { H5Idec_ref(id_); }
    operator hid_t() const { return id_; }

private:
    hid_t id_;
};

class Mat73Array final : public MatArray {
public:
    struct Limits {
        AllowSeconds allow;
        double most_numbers;  ///< That the file could hold.
    };

    static std::shared_ptr<MatArray> open(const std::filesystem::path& path, Limits limits) {
        limits.allow(step_s);
        H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
        // By default the cache of objects grows with the number that are visited.
        const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
        H5AC_cache_config_t cache{};
        cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
        H5Pget_mdc_config(access, &cache);
        cache.initial_size = cache.min_size = cache.max_size = mebibyte / 16;
        H5Pset_mdc_config(access, &cache);
        const Hdf5Id file(H5Fopen(path.string().c_str(), H5F_ACC_RDONLY, access));
        return std::make_shared<Mat73Array>(H5Oopen(file, "/", H5P_DEFAULT), std::move(limits),
                                            true);
    }

    Mat73Array(hid_t object, Limits limits, bool is_file = false)
        : object_(object), limits_(std::move(limits)) {
        const std::string type = class_name();
        if (H5Iget_type(object_) == H5I_GROUP) {
            if (type.empty() || type == "struct") take_group(is_file);
        } else if (H5Iget_type(object_) == H5I_DATASET && !has_attribute("MATLAB_empty") &&
                   !has_attribute("MATLAB_object_decode")) {
            sides = sides_of(object_);
            const H5T_class_t stored = class_of(object_);
            if (stored == H5T_REFERENCE) kind = Kind::cells;
            if (stored == H5T_INTEGER || stored == H5T_FLOAT)
                kind = type == "char" ? Kind::text : Kind::numbers;
        }
    }

    std::shared_ptr<MatArray> element(std::size_t index, std::size_t field) override {
        limits_.allow(step_s);
        const char* const name = kind == Kind::cells ? "." : links_.at(field).c_str();
        if (kind == Kind::structs && !by_reference_)
            return std::make_shared<Mat73Array>(H5Oopen(object_, name, H5P_DEFAULT), limits_);
        // An open list keeps its unpacked chunks.
        lists_.resize(std::max<std::size_t>(fields.size(), 1));
        if (!lists_[field])
            lists_[field] = std::make_unique<Hdf5Id>(H5Oopen(object_, name, H5P_DEFAULT));
        const hid_t list = *lists_[field];
        require_hdf5(sides_of(list) == sides);
        std::vector<hsize_t> place;
        for (const std::size_t side : sides)
            place.insert(place.begin(), std::exchange(index, index / side) % side);
        hobj_ref_t reference{};
        read(list, place, std::vector<hsize_t>(place.size(), 1), H5T_STD_REF_OBJ, &reference);
        return std::make_shared<Mat73Array>(
            H5Rdereference2(list, H5P_DEFAULT, H5R_OBJECT, &reference), limits_);
    }

    std::vector<double> values(std::size_t first_row, std::size_t row_count) override {
        const double count = size() == 0 ? 0 : size() / real(sides[0]) * real(row_count);
        require_hdf5(count <= limits_.most_numbers);
        check_held_samples(count);
        // A few rows may lie in every chunk.
        limits_.allow(step_s + std::min(size(), limits_.most_numbers) / 1e6);
        std::vector<hsize_t> first(sides.size());
        std::vector<hsize_t> counts(sides.rbegin(), sides.rend());
        first.back() = first_row;
        counts.back() = row_count;
        std::vector<double> found(static_cast<std::size_t>(count));
        if (count > 0) read(object_, first, counts, H5T_NATIVE_DOUBLE, found.data());
        return found;
    }

private:
    static constexpr double step_s = 2;  // a step takes microseconds

    static H5T_class_t class_of(hid_t set) { return H5Tget_class(Hdf5Id(H5Dget_type(set))); }

    static std::vector<std::size_t> sides_of(hid_t set) {
        std::array<hsize_t, H5S_MAX_RANK> stored{};
        const int rank =
            H5Sget_simple_extent_dims(Hdf5Id(H5Dget_space(set)), stored.data(), nullptr);
        require_hdf5(rank >= 0);
        std::vector<std::size_t> found(stored.rend() - rank, stored.rend());
        found.resize(std::max<std::size_t>(found.size(), 2), 1);
        return found;
    }

    /// `first` and `counts` may begin with sides of 1 that the set does not have.
    static void read(hid_t set, const std::vector<hsize_t>& first,
                     const std::vector<hsize_t>& counts, hid_t type, void* into) {
        const Hdf5Id part(H5Dget_space(set));
        const int rank = H5Sget_simple_extent_ndims(part);
        require_hdf5(rank == 0 ||
                     H5Sselect_hyperslab(part, H5S_SELECT_SET, &*(first.end() - rank), nullptr,
                                         &*(counts.end() - rank), nullptr) >= 0);
        const Hdf5Id memory(
            H5Screate_simple(static_cast<int>(counts.size()), counts.data(), nullptr));
        require_hdf5(H5Dread(set, type, memory, part, H5P_DEFAULT, into) >= 0);
    }

    [[nodiscard]] bool has_attribute(const char* name) const {
        return H5Aexists(object_, name) > 0;
    }

    [[nodiscard]] std::string class_name() const {
        if (!has_attribute("MATLAB_class")) return "";
        const Hdf5Id attribute(H5Aopen(object_, "MATLAB_class", H5P_DEFAULT));
        const Hdf5Id type(H5Aget_type(attribute));
        require_hdf5(H5Sget_simple_extent_npoints(Hdf5Id(H5Aget_space(attribute))) == 1);
        if (H5Tis_variable_str(type) > 0) {
            char* text = nullptr;
            require_hdf5(H5Aread(attribute, type, static_cast<void*>(&text)) >= 0 &&
                         text != nullptr);
            return std::unique_ptr<char, herr_t (*)(void*)>(text, H5free_memory).get();
        }
        std::array<char, 256> name{};
        require_hdf5(H5Tget_size(type) < name.size() && H5Aread(attribute, type, name.data()) >= 0);
        return name.data();
    }

    /// HDF5 sorts a group's names, so MATLAB lists their own order.
    [[nodiscard]] std::vector<std::string> listed_names() const {
        if (!has_attribute("MATLAB_fields")) return {};
        const Hdf5Id attribute(H5Aopen(object_, "MATLAB_fields", H5P_DEFAULT));
        const Hdf5Id type(H5Aget_type(attribute));
        const hssize_t count = H5Sget_simple_extent_npoints(Hdf5Id(H5Aget_space(attribute)));
        if (H5Tget_class(type) != H5T_VLEN || count < 1 || count > 100'000) return {};
        std::vector<hvl_t> texts(static_cast<std::size_t>(count));
        require_hdf5(H5Aread(attribute, type, texts.data()) >= 0);
        std::vector<std::string> names;
        for (const hvl_t& text : texts) {
            if (text.len > 0) names.emplace_back(static_cast<const char*>(text.p), text.len);
            H5free_memory(text.p);
        }
        return names;
    }

    void take_group(bool is_file) {
        kind = Kind::structs;
        sides = {1, 1};
        const auto add = [](hid_t, const char* name, const H5L_info_t*, void* names) -> herr_t {
            if (*name != '#') static_cast<std::vector<std::string>*>(names)->emplace_back(name);
            return 0;
        };
        require_hdf5(H5Literate(object_, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &links_) >= 0);
        if (auto listed = listed_names(); std::ranges::is_permutation(listed, links_))
            links_ = std::move(listed);
        for (const std::string& link : links_) fields.push_back(printable(link));
        if (links_.empty() || is_file) return;
        // In one struct each field has its own class. In an array of them each is a bare list.
        const Hdf5Id first(H5Oopen(object_, links_[0].c_str(), H5P_DEFAULT));
        by_reference_ = H5Iget_type(first) == H5I_DATASET && class_of(first) == H5T_REFERENCE &&
                        H5Aexists(first, "MATLAB_class") <= 0;
        if (by_reference_) sides = sides_of(first);
    }

    Hdf5Id object_;
    Limits limits_;
    std::vector<std::string> links_;
    std::vector<std::unique_ptr<Hdf5Id>> lists_;
    bool by_reference_ = false;
};

}  // namespace cuffless::host::detail

#endif
