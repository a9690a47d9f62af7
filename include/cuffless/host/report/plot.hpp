#pragma once

// Plots as SVG, for a page or a file. On a page the data stretch to its width, while text and
// strokes keep their size.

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

/// Layers are drawn in the order given, each in a style that `plot_style` names.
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
        settle();
        std::string legend;
        for (const Layer& layer : layers_) {
            if (layer.name.empty()) continue;
            legend += fmt::format(
                R"(<span><svg width="22" height="12" aria-hidden="true">{}</svg>{}</span>)",
                sample(layer), escaped(layer.name));
        }
        const std::string padding = fmt::format(R"( style="padding-top:8px;padding-left:{:.0f}px")",
                                                std::min(margin(), 170.0));
        const Frame shares{100, 100, "%"};
        return fmt::format(
            R"(<figure class="{0}"><figcaption>{1}</figcaption><div class="legend">{2}</div>)"
            R"(<div class="axes"{3}><svg width="100%" height="{4}" role="img" aria-label="{1}">{5})"
            R"(<svg viewBox="0 0 2000 2000" preserveAspectRatio="none">{6}</svg>{7}</svg></div></figure>)"
            "\n",
            kind, escaped(title_), legend, rows_.empty() ? "" : padding, height_, scales(shares),
            paths({2000, 2000, ""}, 0), tags(shares));
    }

    /// A whole file, all in pixels, as drawing programs differ on nested and relative sizes.
    [[nodiscard]] std::string svg(std::string_view heading) && {
        settle();
        const double letters = real(std::max(heading.size(), title_.size()));
        const double width = std::max({640.0, 24 + 8.5 * letters, margin() + 400});
        std::string legend;
        PlotPoint at{12, 54};
        for (const Layer& layer : layers_) {
            if (layer.name.empty()) continue;
            const double length = 44 + 6.8 * real(layer.name.size());
            if (at.x > 12 && at.x + length > width) at = {12, at.y + 18};
            legend += fmt::format(
                R"svg(<g transform="translate({:.0f} {:.0f})">{}<text x="27" y="10">{}</text></g>)svg",
                at.x, at.y, sample(layer), escaped(layer.name));
            at.x += length;
        }
        const PlotPoint corner{margin() + 12, at.y + (legend.empty() ? 22 : 44)};
        const Frame frame{width - corner.x - 24, rows_.empty() ? 1.5 * height_ : height_, ""};
        return fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
            R"(viewBox="0 0 {0:.0f} {1:.0f}" font-family="sans-serif" font-size="12">)"
            R"(<title>{2}. {3}</title><style>{4}</style><rect width="100%" height="100%" fill="#fff"/>)"
            R"(<text x="12" y="22" font-size="14" font-weight="bold">{2}</text>)"
            R"(<text x="12" y="42" font-size="14">{3}</text>{5})"
            R"svg(<g transform="translate({6:.0f} {7:.0f})">{8}{9}{10}</g></svg>)svg"
            "\n",
            width, corner.y + frame.height + 46, escaped(heading), escaped(title_), plot_style,
            legend, corner.x, corner.y, scales(frame), paths(frame, 1), tags(frame));
    }

private:
    enum class Kind : std::uint8_t { line, marks, area, level, stretch };
    struct Layer {
        Kind kind;
        std::string style;
        PlotPoints points;
        std::string name;  ///< In the legend.
    };
    /// The size of the area within the axes.
    struct Frame {
        double width;
        double height;
        std::string_view unit;

        [[nodiscard]] std::string x(double share, int decimals = 1) const {
            return figure(width * share, decimals, unit);
        }
        [[nodiscard]] std::string y(double share, int decimals = 1) const {
            return figure(height * (1 - share), decimals, unit);
        }
    };

    void add(Kind kind, std::string_view style, PlotPoints points, std::string_view name) {
        for (const PlotPoint& point : points) {
            x_.reach(point.x);
            y_.reach(point.y);
        }
        layers_.push_back({kind, std::string(style), std::move(points), std::string(name)});
    }

    void settle() {
        x_.settle(0.02);
        if (rows_.empty()) y_.settle(0.06);
    }

    static std::string sample(const Layer& layer) {
        const char* d = layer.kind == Kind::marks ? "M11 6h.1" : "M0 6H22";
        if (layer.kind == Kind::area || layer.kind == Kind::stretch) d = "M0 0H22V12H0z";
        return fmt::format(R"(<path class="{}" d="{}"/>)", layer.style, d);
    }

    [[nodiscard]] std::string path(const Layer& layer, const Frame& frame, int decimals) const {
        const auto x = [&](std::size_t i) {
            return frame.x(x_.share(layer.points[i].x), decimals);
        };
        const auto y = [&](std::size_t i) {
            return frame.y(y_.share(layer.points[i].y), decimals);
        };
        if (layer.kind == Kind::stretch)
            return fmt::format("M{0} 0H{1}V{2}H{0}z", x(0), x(1), frame.y(0));
        if (layer.kind == Kind::level)
            return std::isfinite(layer.points[0].y) ? fmt::format("M0 {}H{}", y(0), frame.x(1))
                                                    : "";
        std::string d;
        for (std::size_t i = 0; i < layer.points.size(); ++i) {
            if (!layer.points[i].known()) continue;
            const bool joined = layer.kind != Kind::marks && i > 0 && layer.points[i - 1].known();
            d += fmt::format("{}{} {}{}", joined ? "L" : "M", x(i), y(i),
                             layer.kind == Kind::marks ? "h.1" : "");
        }
        return d;
    }

    [[nodiscard]] std::string paths(const Frame& frame, int decimals) const {
        std::string svg;
        for (const Layer& layer : layers_)
            svg += fmt::format(R"(<path class="{}" d="{}"/>)", layer.style,
                               path(layer, frame, decimals));
        return svg;
    }

    [[nodiscard]] std::string tags(const Frame& frame) const {
        std::string svg;
        for (const auto& [y, tag] : tags_) {
            svg += fmt::format(
                R"(<text class="tag" x="{}" y="{}" dy="{}" text-anchor="end">{}</text>)",
                frame.x(1), frame.y(y_.share(y)), y == std::ranges::min(tags_).first ? 14 : -5,
                escaped(tag));
        }
        return svg;
    }

    /// In pixels, for the scale or the rows' names.
    [[nodiscard]] double margin() const {
        if (rows_.empty()) return 40;
        return 16 + 7 * std::ranges::max(each(rows_, [](const auto& row) { return row.size(); }));
    }

    [[nodiscard]] std::string scales(const Frame& frame) const {
        std::string svg;
        const auto at_left = [&](double value, const std::string& text) {
            svg += fmt::format(R"(<text x="-6" y="{}" dy="4" text-anchor="end">{}</text>)",
                               frame.y(y_.share(value)), escaped(text));
        };
        for (const double value : x_.marks()) {
            svg += fmt::format(R"(<line class="grid" x1="{0}" x2="{0}" y2="{1}"/>)"
                               R"(<text x="{0}" y="{1}" dy="16" text-anchor="middle">{2:g}</text>)",
                               frame.x(x_.share(value)), frame.y(0), value);
        }
        for (std::size_t i = 0; i < rows_.size(); ++i) at_left(-0.5 - real(i), rows_[i]);
        for (const double value : rows_.empty() ? y_.marks() : std::vector<double>{}) {
            svg += fmt::format(R"(<line class="grid" y1="{0}" y2="{0}" x2="{1}"/>)",
                               frame.y(y_.share(value)), frame.x(1));
            at_left(value, fmt::format("{:g}", value));
        }
        if (rows_.empty())
            svg += fmt::format(R"(<text x="-40" y="-11">{}</text>)", escaped(y_.label));
        return svg + fmt::format(R"(<text x="{}" y="{}" dy="34" text-anchor="middle">{}</text>)",
                                 frame.x(0.5), frame.y(0), escaped(x_.label));
    }

    std::string title_;
    PlotAxis x_;
    PlotAxis y_;
    int height_;
    std::vector<Layer> layers_;
    std::vector<std::pair<double, std::string>> tags_;
    std::vector<std::string> rows_;
};

}  // namespace cuffless::host::detail
