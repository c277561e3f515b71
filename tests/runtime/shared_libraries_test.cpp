// One map, shared by two plugins that are built with hidden visibility and loaded with RTLD_LOCAL.
// Were the epoch or a thread's record an inline global, each plugin would have its own.
#include <gtest/gtest.h>

#include <cstdlib>
#include <stdexcept>
#include <thread>

#include "plugin.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace {

#ifdef _WIN32
void* load(const char* path) { return LoadLibraryA(path); }
void unload(void* library) { FreeLibrary(static_cast<HMODULE>(library)); }
void* find(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}
#else
void* load(const char* path) { return dlopen(path, RTLD_NOW | RTLD_LOCAL); }
void unload(void* library) { dlclose(library); }
void* find(void* library, const char* name) { return dlsym(library, name); }
#endif

class Plugin {
 public:
  Plugin(const char* path_variable, MapKind kind) {
    const char* path = std::getenv(path_variable);
    if (path == nullptr) throw std::runtime_error(std::string(path_variable) + " is not set");
    library_ = load(path);
    if (library_ == nullptr) throw std::runtime_error(std::string("cannot load ") + path);
    calls_ = reinterpret_cast<decltype(&map_calls)>(find(library_, "map_calls"))(kind);
  }
  Plugin(const Plugin&) = delete;
  ~Plugin() { unload(library_); }

  const MapCalls* operator->() const { return calls_; }

 private:
  void* library_;
  const MapCalls* calls_;
};

class TwoPlugins : public testing::TestWithParam<MapKind> {
 protected:
  // The plugin that made the map is not the one that destroys it.
  void TearDown() override {
    second->destroy(map);
    EXPECT_EQ(living, 0);
  }

  const Plugin first{"CHM_FIRST_PLUGIN", GetParam()};
  const Plugin second{"CHM_SECOND_PLUGIN", GetParam()};
  std::atomic<long> living = 0;
  void* map = first->create();
};

TEST_P(TwoPlugins, BothGrowOneMapAtOnce) {
  ASSERT_NE(first->put, second->put) << "the plugins share their code, so nothing is tested";
  constexpr int kKeys = 20'000;
  std::thread odd([&] {
    for (int key = 1; key < kKeys; key += 2) first->put(map, key, living);
  });
  for (int key = 0; key < kKeys; key += 2) second->put(map, key, living);
  odd.join();
  EXPECT_EQ(first->count_entries(map), std::size_t{kKeys});
  EXPECT_EQ(second->count_entries(map), std::size_t{kKeys});
}

TEST_P(TwoPlugins, AWriteFromTheOthersCallbackIsRefused) {
  first->put(map, 1, living);
  bool refused = false;
  first->compute(map, 1, [&] { refused = second->put_is_refused(map, 1, living); });
  EXPECT_TRUE(refused);
}

using TwoPluginsWithoutReaderLocks = TwoPlugins;

TEST_P(TwoPluginsWithoutReaderLocks, OneNeverFreesWhatAReaderInTheOtherHolds) {
  std::atomic<long> held = 0;
  auto overwrite = [&] {
    for (long i = 0; i < kOverwrites; ++i) second->put(map, 1, living);
  };
  first->put(map, 1, held);
  {
    const StalledReader reader([&](const Action& stall) { first->visit(map, 1, stall); });
    overwrite();
    EXPECT_EQ(held, 1);
  }
  overwrite();
  EXPECT_EQ(held, 0);
}

// The thread's exit runs code of libchm's, though nothing that is still loaded asked for libchm.
TEST(UnloadedPlugin, AThreadThatUsedItEndsSafely) {
  std::atomic<long> living = 0;
  std::thread([&] {
    const Plugin plugin("CHM_FIRST_PLUGIN", MapKind::kBinLocked);
    void* map = plugin->create();
    plugin->put(map, 1, living);
    EXPECT_EQ(living, 1);
    plugin->destroy(map);
  }).join();
  EXPECT_EQ(living, 0);
}

std::string name_of(const testing::TestParamInfo<MapKind>& kind) {
  if (kind.param == MapKind::kHashtable) return "Hashtable";
  return kind.param == MapKind::kSegmented ? "Segmented" : "BinLocked";
}

INSTANTIATE_TEST_SUITE_P(Maps, TwoPlugins,
                         testing::Values(MapKind::kHashtable, MapKind::kSegmented,
                                         MapKind::kBinLocked),
                         name_of);
INSTANTIATE_TEST_SUITE_P(Maps, TwoPluginsWithoutReaderLocks,
                         testing::Values(MapKind::kSegmented, MapKind::kBinLocked), name_of);

}  // namespace
