// The tests that every map shares, and the maps and types that each group runs on. The parts are
// headers because one translation unit costs the compiler and the linter far less than ten.
#include "suite/bulk_tests.hpp"
#include "suite/callback_tests.hpp"
#include "suite/fault_injection_tests.hpp"
#include "suite/hash_tests.hpp"
#include "suite/interface_tests.hpp"
#include "suite/lifetime_tests.hpp"
#include "suite/overtaking_tests.hpp"
#include "suite/runtime_tests.hpp"
#include "suite/stress_tests.hpp"

// The tests of each design's own mechanisms.
#include "binlocked/counter_tests.hpp"
#include "binlocked/structure_tests.hpp"
#include "binlocked/transfer_tests.hpp"
#include "binlocked/tree_tests.hpp"
#include "hashtable/structure_tests.hpp"
#include "segmented/locking_tests.hpp"
#include "segmented/structure_tests.hpp"

#define RUN_ON(fixture, designs, ...)                                                    \
  INSTANTIATE_TEST_SUITE_P(, fixture, testing::ValuesIn(subjects(designs, __VA_ARGS__)), \
                           testing::PrintToStringParamName())

namespace chmtest {

RUN_ON(EveryMap, kAllDesigns, kAllTypes);
RUN_ON(ConcurrentMaps, kConcurrentDesigns, kAllTypes);
RUN_ON(Stress, kAllDesigns, kAllTypes);
RUN_ON(SpreadKeys, kAllDesigns, {Types::integers, Types::strings, Types::tracked});
RUN_ON(DefaultHash, kAllDesigns, {Types::integers, Types::strings});
RUN_ON(FaultInjection, kAllDesigns, {Types::inlined, Types::tracked});
RUN_ON(Overtaking, kConcurrentDesigns, {Types::tracked});
RUN_ON(Lifetime, kAllDesigns, {Types::tracked});
RUN_ON(Reclamation, kConcurrentDesigns, {Types::tracked});

}  // namespace chmtest
