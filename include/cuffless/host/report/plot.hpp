#pragma once

// Plots as inline SVG. The data stretch to the page's width, while text and strokes keep their
// size.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/report/html.hpp"

namespace cuffless::host::detail {

struct PlotPoint {
    double x;
    double y;  ///< NaN breaks a line.

    [[nodiscard]] bool known() const { return std::isfinite(x) && std::isfinite(y); }
};
using PlotPoints = std::vector<PlotPoint>;

struct PlotAxis {
    std::string label;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void reach(double value) {
        if (!std::isfinite(value)) return;
        low = std::min(low, value);
        high = std::max(high, value);
    }

    /// Gives it a length even if it reached one value or none, and a margin but for a bound of 0.
    void settle(double margin) {
        if (low > high) low = high = 0;
        const double length = high - low > 1e-6 * (1 + std::abs(high)) ? high - low : 0;
        const double extra = length > 0 ? margin * length : 1 + std::abs(high) / 100;
        low -= low == 0 ? 0 : extra;
        high += extra;
    }

    [[nodiscard]] double share(double value) const { return (value - low) / (high - low); }

    /// Up to six round values.
    [[nodiscard]] std::vector<double> marks() const {
        double step = std::pow(10, std::floor(std::log10((high - low) / 5.5)));
        for (const double factor : {2.0, 2.5, 2.0}) step *= (high - low) / step > 5.5 ? factor : 1;
        std::vector<double> values;
        for (int i = 0; i < 7; ++i) {
            const double value = (std::ceil(low / step) + i) * step;
            if (value <= high) values.push_back(value);
        }
        return values;
    }
};

/// Layers are drawn in the order given, each in a style that `report_style` names.
class Plot {
public:
    Plot(std::string title, PlotAxis x, PlotAxis y, int height = 190)
        : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)), height_(height) {}

    void line(std::string_view style, PlotPoints points, std::string_view name = "") {
        add(Kind::line, style, std::move(points), name);
    }
    void marks(std::string_view style, PlotPoints points, std::string_view name = "") {
        add(Kind::marks, style, std::move(points), name);
    }
    /// Each run of points is an outline to fill.
    void area(std::string_view style, PlotPoints points, std::string_view name = "") {
        add(Kind::area, style, std::move(points), name);
    }
    /// A line across the plot, with a tag at its right end: under the lowest, and over the others.
    void level(std::string_view style, double y, std::string tag, std::string_view name = "") {
        add(Kind::level, style, {{no_value, y}}, name);
        if (std::isfinite(y) && !tag.empty()) tags_.emplace_back(y, std::move(tag));
    }
    /// A stretch of the x axis, at the plot's full height.
    void stretch(double from, double to, std::string_view name) {
        add(Kind::stretch, "shade", {{from, no_value}, {to, no_value}}, name);
    }
    /// Names the rows at y = -0.5, -1.5 and so on, in place of a scale.
    void name_rows(std::vector<std::string> names) {
        rows_ = std::move(names);
        y_ = {"", -real(rows_.size()), 0};
        height_ = 28 * static_cast<int>(rows_.size());
    }

    /// `kind` becomes the figure's class.
    [[nodiscard]] std::string html(std::string_view kind) && {
        x_.settle(0.02);
        if (rows_.empty()) y_.settle(0.06);
        std::string data;
        for (const Layer& layer : layers_)
            data += fmt::format(R"(<path class="{}" d="{}"/>)", layer.style, path(layer));
        std::string tags;
        for (const auto& [y, tag] : tags_) {
            tags += fmt::format(
                R"(<text class="tag" x="100%" y="{:.1f}%" dy="{}" text-anchor="end">{}</text>)",
                100 - 100 * y_.share(y), y == std::ranges::min(tags_).first ? 14 : -5,
                escaped(tag));
        }
        return fmt::format(
            R"(<figure class="{0}"><figcaption>{1}</figcaption><div class="legend">{2}</div>)"
            R"(<div class="axes"{3}><svg width="100%" height="{4}" role="img" aria-label="{1}">{5})"
            R"(<svg viewBox="0 0 {6} {6}" preserveAspectRatio="none">{7}</svg>{8}</svg></div></figure>)"
            "\n",
            kind, escaped(title_), legend_, room_for_rows(), height_, scales(), units, data, tags);
    }

private:
    enum class Kind : std::uint8_t { line, marks, area, level, stretch };
    struct Layer {
        Kind kind;
        std::string style;
        PlotPoints points;
    };
    static constexpr int units = 2000;

    void add(Kind kind, std::string_view style, PlotPoints points, std::string_view name) {
        for (const PlotPoint& point : points) {
            x_.reach(point.x);
            y_.reach(point.y);
        }
        layers_.push_back({kind, std::string(style), std::move(points)});
        if (name.empty()) return;
        const char* sample = kind == Kind::marks ? "M11 6h.1" : "M0 6H22";
        if (kind == Kind::area || kind == Kind::stretch) sample = "M0 0H22V12H0z";
        legend_ += fmt::format(
            R"(<span><svg width="22" height="12" aria-hidden="true"><path class="{}" d="{}"/></svg>{}</span>)",
            style, sample, escaped(name));
    }

    [[nodiscard]] std::string path(const Layer& layer) const {
        const auto x = [&](std::size_t i) {
            return std::lround(units * x_.share(layer.points[i].x));
        };
        const auto y = [&](std::size_t i) {
            return std::lround(units * (1 - y_.share(layer.points[i].y)));
        };
        if (layer.kind == Kind::stretch)
            return fmt::format("M{0} 0H{1}V{2}H{0}z", x(0), x(1), units);
        if (layer.kind == Kind::level)
            return std::isfinite(layer.points[0].y) ? fmt::format("M0 {}H{}", y(0), units) : "";
        std::string d;
        for (std::size_t i = 0; i < layer.points.size(); ++i) {
            if (!layer.points[i].known()) continue;
            const bool joined = layer.kind != Kind::marks && i > 0 && layer.points[i - 1].known();
            d += fmt::format("{}{} {}{}", joined ? "L" : "M", x(i), y(i),
                             layer.kind == Kind::marks ? "h.1" : "");
        }
        return d;
    }

    [[nodiscard]] std::string room_for_rows() const {
        if (rows_.empty()) return "";
        const double letters =
            std::ranges::max(each(rows_, [](const auto& row) { return row.size(); }));
        return fmt::format(R"( style="padding-top:8px;padding-left:{:.0f}px")",
                           std::min(16 + 7 * letters, 170.0));
    }

    [[nodiscard]] std::string scales() const {
        std::string svg;
        const auto at_left = [&](double value, const std::string& text) {
            svg += fmt::format(R"(<text x="-6" y="{:.1f}%" dy="4" text-anchor="end">{}</text>)",
                               100 - 100 * y_.share(value), escaped(text));
        };
        for (const double value : x_.marks()) {
            svg += fmt::format(
                R"(<line class="grid" x1="{0:.1f}%" x2="{0:.1f}%" y2="100%"/>)"
                R"(<text x="{0:.1f}%" y="100%" dy="16" text-anchor="middle">{1:g}</text>)",
                100 * x_.share(value), value);
        }
        for (std::size_t i = 0; i < rows_.size(); ++i) at_left(-0.5 - real(i), rows_[i]);
        for (const double value : rows_.empty() ? y_.marks() : std::vector<double>{}) {
            svg += fmt::format(R"(<line class="grid" y1="{0:.1f}%" y2="{0:.1f}%" x2="100%"/>)",
                               100 - 100 * y_.share(value));
            at_left(value, fmt::format("{:g}", value));
        }
        if (rows_.empty())
            svg += fmt::format(R"(<text x="-40" y="-11">{}</text>)", escaped(y_.label));
        return svg + fmt::format(R"(<text x="50%" y="100%" dy="34" text-anchor="middle">{}</text>)",
                                 escaped(x_.label));
    }

    std::string title_;
    PlotAxis x_;
    PlotAxis y_;
    int height_;
    std::vector<Layer> layers_;
    std::vector<std::pair<double, std::string>> tags_;
    std::vector<std::string> rows_;
    std::string legend_;
};

}  // namespace cuffless::host::detail
