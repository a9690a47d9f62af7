#pragma once

// The pieces of a page. Words from outside reach it only through `escaped`.

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>

#include "cuffless/host/eval/tables.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

inline std::string escaped(std::string_view text) {
    constexpr std::size_t longest = 400;
    std::string safe = printable(text.substr(0, longest));
    replace_all(safe, "&", "&amp;");
    replace_all(safe, "<", "&lt;");
    replace_all(safe, ">", "&gt;");
    replace_all(safe, "\"", "&quot;");
    return text.size() > longest ? safe + "…" : safe;
}

inline std::string text_element(std::string_view tag, std::string_view text) {
    return fmt::format("<{0}>{1}</{0}>\n", tag, escaped(text));
}

inline std::string side_note(std::string_view text) {
    return fmt::format("<p class=\"note\">{}</p>\n", escaped(text));
}

/// A row whose first cell is indented is a baseline, and is set lighter.
inline std::string html_table(const TextTable& table) {
    std::string html = "<div class=\"scroll\"><table>\n";
    for (const auto& row : table.rows) {
        const std::string_view tag = &row == table.rows.data() ? "th" : "td";
        html += row.front().starts_with(' ') ? "<tr class=\"baseline\">" : "<tr>";
        for (std::size_t i = 0; i < row.size(); ++i) {
            html += fmt::format("<{0}{1}>{2}</{0}>", tag,
                                i < table.labels ? " class=\"words\"" : "", escaped(row[i]));
        }
        html += "</tr>\n";
    }
    return html + "</table></div>\n";
}

/// Every mark differs from its neighbours in dash, shape or lightness, as well as in hue.
inline constexpr std::string_view plot_style = R"(
text{fill:#444}
text.tag{paint-order:stroke;stroke:#fff;stroke-width:3px;fill:#1b1b1b}
path{fill:none;stroke-linejoin:round;vector-effect:non-scaling-stroke}
.grid{stroke:#e4e4e4}
.estimate{stroke:#2b8cdb;stroke-width:2.4}
.reference{stroke:#000;stroke-width:1}
.constant{stroke:#a84300;stroke-width:1.8;stroke-dasharray:7 4}
.guide{stroke:#333;stroke-width:1.3;stroke-dasharray:2 3}
.band{fill:#2b8cdb;fill-opacity:.2}
.shade{fill:#000;fill-opacity:.09}
.bar{fill:#2b8cdb}
.cloud{stroke:#0b62a4;stroke-opacity:.4;stroke-width:3.5;stroke-linecap:round}
.dots{stroke:#2b8cdb;stroke-width:8;stroke-linecap:round}
.squares{stroke:#a84300;stroke-width:7;stroke-linecap:square}
)";

inline constexpr std::string_view report_style = R"(
body{font:16px/1.5 system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:62rem;margin:0 auto;
padding:1rem 1rem 3rem;-webkit-print-color-adjust:exact;print-color-adjust:exact}
h1{font-size:1.6rem;line-height:1.2;margin:.5rem 0}
h2{font-size:1.3rem;margin:2.2rem 0 .4rem;padding-top:.8rem;border-top:1px solid #ccc}
h3{font-size:1.05rem;margin:1.5rem 0 .2rem}
h1,h2,h3,p,li,figcaption{overflow-wrap:anywhere}
p{margin:.4rem 0}
.note{color:#555;font-size:.9rem}
.notice{border:2px solid #1b1b1b;padding:.4rem .8rem;font-weight:600;margin:.8rem 0}
.verdict{background:#f1f5f9;border-left:5px solid #0b62a4;padding:.6rem 1rem;margin:.8rem 0}
.verdict h3{margin:0;font-size:1.15rem}
.verdict ul{margin:.3rem 0;padding-left:1.1rem}
.scroll{overflow-x:auto;margin:.7rem 0;max-width:100%}
.tables{display:flex;flex-wrap:wrap;gap:0 2rem}
.narrow{display:none}
table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}
th,td{padding:.2rem .6rem;text-align:right;white-space:nowrap;vertical-align:top}
th{border-bottom:2px solid #888}
tr+tr:not(.baseline) td{border-top:1px solid #ddd}
.words{text-align:left;white-space:normal}
.baseline{color:#555}
.baseline td:first-child{padding-left:1.2rem}
summary{cursor:pointer;margin:.8rem 0;font-weight:600}
.pair{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(20rem,100%),1fr));gap:0 2rem}
figure{margin:.7rem 0}
figcaption{font-size:.9rem;font-weight:600}
.axes{padding:26px 14px 42px 40px}
.axes>svg{display:block;overflow:visible;font-size:12px}
.legend{display:flex;flex-wrap:wrap;gap:0 1rem;font-size:.85rem}
.legend svg{margin-right:.3rem}
@media(max-width:30rem){table{font-size:.75rem}th,td{padding:.2rem .22rem}.narrow{display:block}
.baseline td:first-child{padding-left:.5rem}.verdict{padding:.6rem}}
@media print{body{font-size:11pt;max-width:none}figure,tr,.verdict{break-inside:avoid}
h2,h3,h3+p{break-after:avoid}.scroll{overflow:visible}.pair{grid-template-columns:1fr 1fr}
details::details-content{content-visibility:visible}}
)";

/// It loads nothing and runs nothing, and tells the browser to hold it to that.
inline std::string html_page(std::string_view title, std::string_view body) {
    return fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';style-src "
        "'unsafe-inline'\">\n"
        "{}<style>{}{}</style>\n</head>\n<body>\n{}{}</body>\n</html>\n",
        text_element("title", title), plot_style, report_style, text_element("h1", title), body);
}

}  // namespace cuffless::host::detail
