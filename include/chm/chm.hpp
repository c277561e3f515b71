// chmlab: three generations of Java's concurrent hash map behind one interface.
//
//   chm::Hashtable     one mutex around every call
//   chm::SegmentedMap  JDK 7: a lock for each segment, and readers that take none
//   chm::BinLockedMap  JDK 8: a lock for each bin, shared resizing, and trees
//   chm::BinLockedSet  the same with no values: Java's newKeySet
//
// This is the one header to include. Names in chm::detail may change between releases.
#pragma once

// <windows.h> makes macros of these two.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max

#include "binlocked/map.hpp"
#include "binlocked/set.hpp"
#include "concept.hpp"
#include "hash.hpp"
#include "hashtable_baseline/hashtable.hpp"
#include "layout.hpp"
#include "reentrant_update.hpp"
#include "segmented/map.hpp"

#pragma pop_macro("max")
#pragma pop_macro("min")
