#pragma once

// Dates and times of day, as recordings and cuff readings have them.

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

inline constexpr double seconds_per_day = 86400;

/// A date, a time or both. What the text does not give is NaN.
struct Moment {
    /// Since 1970, if the day comes first and if the month does. They differ for 04/03/2026.
    std::array<double, 2> days{no_value, no_value};
    double clock_s = no_value;
    double zone_s = no_value;           ///< Ahead of UTC.
    bool has_date = false;              ///< Even one that cannot be read.
    bool is_fixed = false;              ///< No date of its form can be read in two ways.
    bool is_short = false;              ///< A bare "10:01", taken as minutes and seconds.
    double year_first_days = no_value;  ///< A third way to read 26-03-04.
    double weekday = no_value;          ///< From 0 for Monday.

    [[nodiscard]] double of_day_s() const { return is_short ? 60 * clock_s : clock_s; }
    [[nodiscard]] bool is_dated() const { return days[0] > 0 || days[1] > 0; }
};

/// From 1, in English, German, French, Spanish, Italian, Portuguese or Dutch; 0 for another word.
inline unsigned month_named(std::string_view word) {
    constexpr std::array<std::string_view, 12> months{"jan ene gen j\xC3\xA4n",
                                                      "feb fev f\xC3\xA9v",
                                                      "mar m\xC3\xA4r m\xE4r mrz mrt maa",
                                                      "apr avr abr",
                                                      "may mai mag mei",
                                                      "jun juin giu",
                                                      "jul juil lug",
                                                      "aug ago ao",
                                                      "sep set",
                                                      "oct okt ott out",
                                                      "nov",
                                                      "dec dez dic d\xC3\xA9"};
    if (word.size() < 3) return 0;
    const std::string text = lower(word);
    for (unsigned month = 0; month < 12; ++month) {
        for (const std::string_view stem : words(months[month]))
            if (text.starts_with(stem)) return month + 1;
    }
    return 0;
}

/// From 0, by a name or its first letters in English, German, French or Spanish; NaN for another.
inline double weekday_named(std::string_view word) {
    if (word.size() < 2) return no_value;
    const auto names = words(
        "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch "
        "donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche "
        "lunes martes mi\xC3\xA9rcoles jueves viernes s\xC3\xA1"
        "bado domingo");
    const auto found = std::ranges::find_if(
        names, [text = lower(word)](std::string_view name) { return name.starts_with(text); });
    return found == names.end() ? no_value : static_cast<double>((found - names.begin()) % 7);
}

inline double days_of(unsigned year, unsigned month, unsigned day) {
    const auto date = std::chrono::year(static_cast<int>(year < 100 ? 2000 + year : year)) /
                      std::chrono::month(std::min(month, 99U)) /
                      std::chrono::day(std::min(day, 99U));
    if (!date.ok() || year > 9999) return no_value;
    return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

/// From the text on either side of a time. Words that name no month or weekday are passed over.
inline void read_date(std::array<std::string_view, 2> sides, Moment& moment) {
    std::array<unsigned, 4> n{};
    std::size_t count = 0;
    unsigned month = 0;
    for (std::string_view rest : sides) {
        while (!rest.empty() && count < n.size()) {
            const auto digits = take_digits(rest);
            if (!digits.empty()) n[count++] = parse_number<unsigned>(digits).value_or(0);
            rest = trim(rest, " ,./-");
            const auto word = rest.substr(0, rest.find_first_of("0123456789 ,./-"));
            if (const unsigned named = month_named(word); named > 0) month = named;
            moment.weekday = std::fmin(moment.weekday, weekday_named(trim(word, "()[]")));
            rest.remove_prefix(word.size());
        }
    }
    moment.has_date = count > 0 || month > 0;
    auto& days = moment.days;
    if (count == 1 && n[0] > 10'000'000)
        days.fill(days_of(n[0] / 10'000, n[0] / 100 % 100, n[0] % 100));
    if (count == 2 && n[0] > 31) std::swap(n[0], n[1]);
    if (count == 2) days.fill(days_of(n[1], month, n[0]));
    if (count == 3 && n[0] > 31) days.fill(days_of(n[0], n[1], n[2]));
    moment.is_fixed = !std::isnan(days[0]);
    if (count != 3 || n[0] > 31) return;
    if (n[2] <= 31) moment.year_first_days = days_of(n[0], n[1], n[2]);
    days = {days_of(n[2], n[1], n[0]), days_of(n[2], n[0], n[1])};
    if (std::ranges::count(sides[0], '.') > 1 && days[0] > 0) days[1] = days[0];
}

/// Takes what may follow a time of day: AM or PM, and a zone such as Z, +01:00 or GMT-0500.
inline void take_suffix(std::string_view& rest, Moment& moment) {
    rest = trim(rest, " ]\xC2\xA0\xE2\x80\xAF");  // with the no-break spaces
    for (const std::string_view half : {"am", "pm", "a.m.", "p.m.", "a. m.", "p. m."}) {
        if (rest.empty() || lower(rest.substr(0, half.size())) != half) continue;
        moment.clock_s = std::fmod(moment.of_day_s(), 43'200) + (half[0] == 'p' ? 43'200 : 0);
        moment.is_short = false;
        rest = trim(rest.substr(half.size()));
    }
    if (rest.starts_with("GMT") || rest.starts_with("UTC") || rest == "Z") {
        rest.remove_prefix(std::min<std::size_t>(rest.size(), 3));
        moment.zone_s = 0;
    }
    if (rest.size() < 2 || (rest[0] != '+' && rest[0] != '-') || !is_digit(rest[1])) return;
    const int hours = take_number<short>(rest).value_or(0);
    const int minutes = take(rest, ':') ? take_number<short>(rest).value_or(0) : 0;
    moment.zone_s = 60.0 * (std::abs(hours) < 24 ? 60 * hours + (hours < 0 ? -minutes : minutes)
                                                 : hours / 100 * 60 + hours % 100);
}

/// "10:01:00" of "10h01" or "10 h 01", and "10:01:30" of "10h01m30s"; empty if it has no such time.
inline std::string hours_with_colons(std::string_view text) {
    const std::size_t mark = text.rfind('h');
    if (mark == 0 || mark == std::string_view::npos || text.find(':') != std::string_view::npos)
        return {};
    const std::string_view before = trim(text.substr(0, mark), " ");
    std::string_view rest = trim(text.substr(mark + 1), " ");
    const std::string_view minutes = take_digits(rest);
    if (before.empty() || !is_digit(before.back()) || minutes.size() != 2) return {};
    std::string_view seconds;
    if (take(rest, 'm')) seconds = take_digits(rest = trim(rest, "in"));
    return joined(std::array{before, minutes, seconds.empty() ? "0" : seconds}, ":").append(rest);
}

/// From [H:]M:S with any fraction, or H:M beside a date, a weekday, AM or PM; the date may come
/// before or after.
inline Moment parse_moment(std::string_view text) {
    if (const std::string plain = hours_with_colons(text); !plain.empty())
        return parse_moment(plain);
    Moment moment;
    std::size_t start = std::min(text.find(':'), text.size());
    while (start > 0 && start < text.size() && is_digit(text[start - 1])) --start;
    std::string_view rest = text.substr(start);
    int parts = 0;
    for (double seconds = 0; parts == 0 || (parts < 3 && take(rest, ':')); ++parts) {
        const auto part = take_number<unsigned>(rest);
        moment.clock_s = seconds = part ? 60 * seconds + *part : no_value;
    }
    if (rest.size() > 1 && (rest[0] == '.' || rest[0] == ',') && is_digit(rest[1])) {
        rest.remove_prefix(1);
        double place = 1;
        for (const char digit : take_digits(rest)) moment.clock_s += (place /= 10) * (digit - '0');
    } else if (take(rest, ':') || take(rest, '_')) {
        moment.clock_s += take_number<unsigned>(rest).value_or(0) / 1000.0;
    } else {
        moment.is_short = parts == 2;
    }
    if (!rest.empty()) take_suffix(rest, moment);
    read_date({text.substr(0, start), rest}, moment);
    if (moment.is_dated() || moment.weekday >= 0) {
        moment.clock_s = moment.of_day_s();
        moment.is_short = false;
    }
    return moment;
}

/// Reads one column's cells as seconds. Where the order of a date is in doubt, it counts the
/// days from the first row, by the order that makes each step the shortest.
class ClockColumn {
public:
    std::optional<double> next(std::string_view cell) {
        take(cell, '[');
        if (cell.find_first_of(":h") == std::string_view::npos) return std::nullopt;
        const Moment now = parse_moment(cell);
        const bool dated = now.is_dated();
        if (std::isnan(now.clock_s) || !(dated || is_digit(cell[0]) || now.weekday >= 0 ||
                                         (cell.find(' ') == 3 && month_named(cell) > 0)))
            return std::nullopt;
        if (now.is_fixed) {
            days_ = now.days[0];
        } else if (dated) {
            const auto last = std::exchange(last_, {now.days[0], now.days[1], now.year_first_days});
            double step = HUGE_VAL;
            for (std::size_t i = 0; i < last.size(); ++i) {
                if (std::abs(last_[i] - last[i]) < std::abs(step)) step = last_[i] - last[i];
            }
            days_ += std::isinf(step) ? 0 : step;
        } else if (now.weekday >= 0) {
            const double step = now.weekday - std::exchange(weekday_, now.weekday);
            days_ += std::isnan(step) ? 0 : std::fmod(step + 7, 7);
        }
        return seconds_per_day * days_ + now.clock_s - (std::isnan(now.zone_s) ? 0 : now.zone_s);
    }

private:
    std::array<double, 3> last_{no_value, no_value, no_value};
    double weekday_ = no_value;
    double days_ = 0;
};

/// One cell alone; since 1970 if its date can be read in only one way.
inline std::optional<double> parse_clock(std::string_view cell) { return ClockColumn().next(cell); }

}  // namespace cuffless::host::detail
