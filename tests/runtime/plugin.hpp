// What a plugin offers its host. The host includes no map and does not link libchm, so each
// plugin runs its own copy of the maps' inline code, on maps that the other may have made.
#pragma once

#include <atomic>
#include <cstddef>

#include "stalled_reader.hpp"

struct MapCalls {
  void* (*create)();
  void (*destroy)(void* map);
  void (*put)(void* map, int key, std::atomic<long>& living);
  bool (*visit)(void* map, int key, const Action& while_reading);
  void (*compute)(void* map, int key, const Action& while_locked);
  bool (*put_is_refused)(void* map, int key, std::atomic<long>& living);
  std::size_t (*count_entries)(void* map);
};

enum class MapKind { kHashtable, kSegmented, kBinLocked };

#ifdef _WIN32
#define PLUGIN_EXPORT __declspec(dllexport)
#else
#define PLUGIN_EXPORT __attribute__((visibility("default")))
#endif

extern "C" PLUGIN_EXPORT const MapCalls* map_calls(MapKind kind);
