"""Mistakes that a lab's audit.toml cannot hold, and the checks that each must lose.

Each is (lab, name, {check's number: reason}, edits), and an edit is (file, old text, new text).
"""

MECHANISM = "mechanism"
READ_GUARD = "const ReadGuard guard(P::this_thread());"
BIG_LOCK = "static std::mutex big; const std::lock_guard<std::mutex> held(big);"
MUTEX = ("#pragma once\n", "#pragma once\n#include <mutex>\n")

WRONG_ANSWERS = [
    ("break-hashmap", "only_the_size_is_lost", {1: "map-holds"},
     [("lost-key.toml", "put 18 180", "put 3 30")]),
    ("break-hashmap", "no_get_in_the_cycle_and_a_small_table", {2: "map-holds", 3: "bad-file"},
     [("loop.toml", "get 9", "get 1"), ("default-loop.toml", "maps =", "capacity = 2\nmaps =")]),

    ("segments", "one_lock_to_make_a_segment", {3: MECHANISM},
     [("map.hpp", "const Segment& pattern =", BIG_LOCK + "const Segment& pattern =")]),
    ("bin-lock", "one_lock_for_all_bins", {3: MECHANISM, 5: MECHANISM, 7: MECHANISM},
     [("map.hpp", *MUTEX),
      ("map.hpp", "constexpr bool kMayInsert", BIG_LOCK + "constexpr bool kMayInsert")]),
    ("shared-resize", "one_lock_around_the_moving", {5: MECHANISM},
     [("transfer.hpp", *MUTEX),
      ("transfer.hpp", "while (const std::optional<Stride> stride",
       BIG_LOCK + "while (const std::optional<Stride> stride")]),

    ("bug-hunt", "picks_a_key_that_stays_and_cures_with_a_lock",
     {1: "map-holds", 2: "map-holds", 4: MECHANISM},
     [("find.toml", '"get 5"', '"get 1"'),
      ("map.hpp", *MUTEX), ("map.hpp", READ_GUARD, READ_GUARD + BIG_LOCK)]),
]
