// A map that no other thread was in works in the child of a fork, as malloc does.
//
// This program stands between libchm and the C library: its pthread_mutex_lock can keep a thread
// inside any mutex of the runtime, and its syscall can treat membarrier as gVisor does.
#include <dlfcn.h>
#include <gtest/gtest.h>
#include <linux/membarrier.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chm/chm.hpp>
#include <cstdarg>
#include <optional>
#include <set>

#include "stalled_reader.hpp"

namespace {

using Map = chm::BinLockedMap<int, Counted>;

// Keeps one thread inside the nth different mutex that it takes, until the fork has been made or
// another thread wants that mutex.
struct Trap {
  enum Stage { kSet, kHolding, kOver };

  void reach(Stage next) {
    stage = next;
    while (stage == kHolding) std::this_thread::yield();
  }

  std::size_t nth = 0;
  std::set<pthread_mutex_t*> seen{};
  std::atomic<pthread_mutex_t*> held = nullptr;
  std::atomic<Stage> stage = kSet;
};

std::atomic<Trap*> trap = nullptr;
thread_local bool walks_into_trap = false;

enum class Child { kKeepsMembarrier, kMustRegister, kCannotRegister };
Child children = Child::kKeepsMembarrier;
pid_t registered = 0;

template <class Function>
Function* from_the_c_library(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  static const auto lock = from_the_c_library<int(pthread_mutex_t*)>("pthread_mutex_lock");
  Trap* set = trap;
  if (set != nullptr && set->held == mutex) set->stage = Trap::kOver;
  const int error = lock(mutex);
  if (walks_into_trap && set->seen.insert(mutex).second && set->seen.size() == set->nth) {
    set->held = mutex;
    set->reach(Trap::kHolding);
  }
  return error;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved
extern "C" long syscall(long number, ...) noexcept {
  static const auto call = from_the_c_library<long(long, ...)>("syscall");
  std::array<long, 6> words{};
  std::va_list arguments;
  va_start(arguments, number);
  for (long& word : words) word = va_arg(arguments, long);
  va_end(arguments);
  if (number == SYS_membarrier) {
    const bool registers = static_cast<int>(words[0]) == MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED;
    if (registers && children != Child::kCannotRegister) registered = getpid();
    if (children != Child::kKeepsMembarrier && registered != getpid()) {
      errno = EPERM;
      return -1;
    }
  }
  return call(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}

namespace {

// Returns 0 in the child, which a hang then kills.
pid_t fork_with_deadline() {
  constexpr unsigned kSeconds = 100;
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) alarm(kSeconds);
  if (Trap* set = trap.exchange(child == 0 ? nullptr : trap.load())) set->stage = Trap::kOver;
  return child;
}

// The child runs `checks` and ends. The parent expects them to have passed.
void finish_fork(pid_t child, const Action& checks) {
  ASSERT_NE(child, -1);
  if (child == 0) {
    checks();
    std::fflush(nullptr);
    _exit(testing::Test::HasFailure() ? 1 : 0);
  }
  int status = 0;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0) << (WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "a check failed");
}

void in_a_child(const Action& checks) { finish_fork(fork_with_deadline(), checks); }

constexpr int kKeys = 2'000;

void fill_twice(Map& map, std::atomic<long>& living) {
  for (int i = 0; i < 2 * kKeys; ++i) map.insert_or_assign(i % kKeys, Counted(living));
}

// For a process in which no other thread is reading.
void expect_a_new_map_to_work() {
  std::atomic<long> living = 0;
  Map map;
  fill_twice(map, living);
  map.reclaim();
  EXPECT_EQ(map.garbage(), 0U);
  EXPECT_EQ(living, kKeys);
}

std::atomic<std::uint32_t> lock_word = 0;

void use_the_whole_runtime() {
  expect_a_new_map_to_work();
  for (std::size_t bytes = 16; bytes <= chm::detail::kLargestBlock; bytes += 16) {
    chm::Native::deallocate<void*>(chm::Native::allocate<void*>(bytes), bytes);
  }
  chm::Native::trim_memory();
  chm::Native::wake_one(&lock_word);
}

std::size_t thread_records() { return chm::detail::newest_thread()->index + 1; }

TEST(Fork, TheChildWorksWhicheverMutexAnotherThreadHeld) {
  std::size_t nth = 1;
  for (; !HasFailure(); ++nth) {
    Trap set{.nth = nth};
    trap = &set;
    std::thread other([&] {
      walks_into_trap = true;
      use_the_whole_runtime();
      walks_into_trap = false;
      set.stage = Trap::kOver;
    });
    while (set.stage == Trap::kSet) std::this_thread::yield();
    if (set.held != nullptr) in_a_child(use_the_whole_runtime);
    other.join();
    trap = nullptr;
    if (set.held == nullptr) break;
  }
  EXPECT_GT(nth, chm::detail::kSizeClasses) << "the trap missed the runtime's mutexes";
}

TEST(Fork, TheChildWorksWhileOthersFillMaps) {
  std::atomic<bool> done = false;
  const auto fill_maps = [&] {
    for (std::atomic<long> living = 0; !done;) {
      Map map;
      fill_twice(map, living);
    }
  };
  std::array<std::thread, 2> others{std::thread(fill_maps), std::thread(fill_maps)};
  for (int forks = 0; forks < 50 && !HasFailure(); ++forks) in_a_child(expect_a_new_map_to_work);
  done = true;
  for (std::thread& other : others) other.join();
}

TEST(Fork, AReaderLeftBehindHoldsUpNothingAndItsRecordIsReused) {
  std::atomic<long> living = 0;
  Map map;
  map.insert(1, Counted(living));
  const StalledReader reader(
      [&](const Action& stall) { map.visit(1, [&](const Counted&) { stall(); }); });
  in_a_child([] {
    const std::size_t records = thread_records();
    expect_a_new_map_to_work();
    std::thread(expect_a_new_map_to_work).join();
    EXPECT_EQ(thread_records(), records);
  });
  map.erase(1);
  map.reclaim();
  EXPECT_EQ(living, 1) << "the parent's reader is still protected";
}

TEST(Fork, TheEntriesAndGarbageOfAThreadLeftBehindCanBeFreed) {
  std::atomic<long> living = 0;
  Map map;
  const StalledReader idle([&](const Action& stall) {
    fill_twice(map, living);
    stall();
  });
  in_a_child([&] {
    EXPECT_EQ(map.size(), std::size_t{kKeys});
    map.clear();
    map.reclaim();
    EXPECT_EQ(living, 0);
  });
}

TEST(Fork, FromInsideAVisitTheChildKeepsItsValue) {
  std::atomic<long> living = 0;
  Map map;
  map.insert(1, Counted(living));
  pid_t child = -1;
  map.visit(1, [&](const Counted&) {
    child = fork_with_deadline();
    if (child != 0) return;
    std::thread([&] { map.erase(1), map.reclaim(); }).join();
    EXPECT_EQ(living, 1);
  });
  finish_fork(child, [&] {
    map.reclaim();
    EXPECT_EQ(living, 0);
  });
}

template <class AnyMap>
void expect_both_sides_to_finish_a_compute() {
  AnyMap map;
  pid_t child = -1;
  map.compute_if_absent(1, [&](int) {
    child = fork_with_deadline();
    EXPECT_THROW(map.insert(2, 20), chm::ReentrantUpdate);
    return child == 0 ? 10 : 11;
  });
  finish_fork(child, [&] { EXPECT_EQ(map.merge(1, 5, std::plus<>()), 15); });
  EXPECT_EQ(map.get(1), 11);
}

TEST(Fork, FromInsideAComputeBothSidesFinishIt) {
  expect_both_sides_to_finish_a_compute<chm::Hashtable<int, int>>();
  expect_both_sides_to_finish_a_compute<chm::SegmentedMap<int, int>>();
  expect_both_sides_to_finish_a_compute<chm::BinLockedMap<int, int>>();
}

bool handlers_use_maps = false;

void own_handler() {
  if (handlers_use_maps) use_the_whole_runtime();
}

// Registered before any map is used. Were the library's handlers later, they would hold its
// mutexes while these run.
const int handlers_error = pthread_atfork(own_handler, own_handler, own_handler);

TEST(Fork, TheProgramsOwnHandlersMayUseMaps) {
  ASSERT_EQ(handlers_error, 0);
  in_a_child([] {
    expect_a_new_map_to_work();
    handlers_use_maps = true;
    in_a_child(expect_a_new_map_to_work);
  });
}

TEST(Fork, AChildThatMustRegisterAgainKeepsMembarrier) {
  if (!chm::detail::uses_membarrier()) GTEST_SKIP() << "membarrier is not in use";
  for (const Child kind : {Child::kMustRegister, Child::kCannotRegister}) {
    children = kind;
    in_a_child([kind] {
      // An idle thread does not answer a writer, who must then call membarrier.
      const StalledReader idle([](const Action& stall) {
        Map().get(1);
        stall();
      });
      expect_a_new_map_to_work();
      EXPECT_EQ(chm::detail::uses_membarrier(), kind == Child::kMustRegister);
    });
  }
  children = Child::kKeepsMembarrier;
}

}  // namespace
