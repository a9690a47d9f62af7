#include <thread>

#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/queue.hpp"
#include "support/numbers.hpp"

namespace containers_tests {

TEST_CASE_TEMPLATE("a delay line is indexed by age, also between samples", T, float,
                   cuffless::Q16) {
    cuffless::DelayLine<T, 3> line;
    for (int i = 1; i <= 7; ++i) line.push(T(i * i));
    CHECK(line[0] == T(49));
    CHECK(line.in_order() == std::array{T(25), T(36), T(49)});
    CHECK(line.at(T(1.25)) == T(33.25));
    CHECK(line.at(T(-1)) == T(49));
    CHECK(line.at(T(99)) == T(25));
}

TEST_CASE("a queue refuses a value when full, and keeps the rest") {
    cuffless::Queue<int, 2> queue;
    CHECK(queue.push(1));
    CHECK(queue.push(2));
    CHECK_FALSE(queue.push(3));
    CHECK(queue.pop() == 1);
    CHECK(queue.pop() == 2);
    CHECK_FALSE(queue.pop());
}

TEST_CASE("a queue carries every value between two threads, in order") {
    constexpr int count = 20'000;
    cuffless::Queue<int, 64> queue;
    std::thread writer([&] {
        for (int i = 0; i < count; ++i) {
            while (!queue.push(i)) std::this_thread::yield();
        }
    });
    int in_order = 0;
    for (int taken = 0; taken < count; std::this_thread::yield()) {
        while (const auto value = queue.pop()) in_order += *value == taken++ ? 1 : 0;
    }
    writer.join();
    CHECK(in_order == count);
}

}  // namespace containers_tests
