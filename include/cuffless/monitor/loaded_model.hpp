#pragma once
#include "cuffless/core/prologue.inc"

#include <tuple>

#include "cuffless/core/image.hpp"
#include "cuffless/model/estimator.hpp"
#include "cuffless/model/packed.hpp"
#include "cuffless/monitor/front_end.hpp"
#include "cuffless/monitor/front_end_record.hpp"

namespace cuffless::detail {

/// Where a Monitor's sections lie in its image. All are null until one is opened.
template <Scalar T, class Header, class Cuff, class... Members>
struct LoadedModel {
    static constexpr bool can_undo_high_pass = (UndoesHighPass<Members> || ...);

    const Header* header = nullptr;
    const Sensors* sensors = nullptr;
    const ModelOf<Cuff, T>* cuff = nullptr;
    std::tuple<HeldModel<Members, T>...> members;
    std::tuple<const SupplementOf<Members, T>*...> supplements;  ///< Null where the image has none.
    const FrontEndRecord* record = nullptr;  ///< Null in an image of the first release.
    bool undo_high_pass = false;

    [[gnu::cold]] static Result<LoadedModel> open(ImageBytes image, SectionId front_end) {
        const auto opened = ImageReader::open(image);
        if (!opened) return opened.error();
        if (opened->scalar_format() != ScalarTraits<T>::format) return Error::wrong_scalar;

        ImageReader reader = *opened;
        Result<> result;
        const auto take = [&](auto& section) {
            result = take_next(reader, section);
            return static_cast<bool>(result);
        };
        LoadedModel model;
        if (reader.version() >= high_pass_undone_version) {
            if (!can_undo_high_pass) return Error::wrong_shape;
            model.undo_high_pass = true;
        }
        const auto take_members = [&](auto&... member) { return (take(member) && ...); };
        if (!take(model.header) || !take(model.sensors) || !take(model.cuff) ||
            !std::apply(take_members, model.members))
            return result.error();
        const auto find = [&]<class S>(const S*& section) {
            if constexpr (Section<S>) {
                const auto found = reader.find_optional<S>();
                if (!found) result = found.error();
                section = *found;
            }
        };
        std::apply([&](auto&... supplement) { (find(supplement), ...); }, model.supplements);
        find(model.record);
        if (!result) return result.error();
        if (model.record != nullptr && model.record->front_end != front_end)
            return Error::wrong_front_end;
        return model;
    }

private:
    template <Section S>
    static Result<> take_next(ImageReader& reader, const S*& section) {
        const auto next = reader.next<S>();
        if (!next) return next.error();
        section = *next;
        return {};
    }

    template <Section Model, Section PackedModel>
    static Result<> take_next(ImageReader& reader, EitherModel<Model, PackedModel>& either) {
        const Result<> result = take_next(reader, either.plain);
        if (result || result.error() != Error::wrong_shape) return result;
        return take_next(reader, either.packed);
    }
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
