"""Whole programs, for what depends on how one is built: test_programs.py LIBCHM COMPILER..."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBCHM = Path(sys.argv[1]).resolve()
COMPILER = [*sys.argv[2:], "-std=c++20", f"-I{ROOT}", f"-I{ROOT}/include"]
MAPS = ["chm::Hashtable", "chm::SegmentedMap", "chm::BinLockedMap"]

PLUGIN = """
#include <chm/chm.hpp>
template <class Map> void overwrite(void* map) {
  static_cast<Map*>(map)->insert_or_assign(1, std::string(100, 'b'));
}
extern "C" [[gnu::visibility("default")]] void write_to(void* segmented, void* binlocked) {
  overwrite<chm::SegmentedMap<int, std::string>>(segmented);
  overwrite<chm::BinLockedMap<int, std::string>>(binlocked);
}
"""

HOST = """
#include <dlfcn.h>
#include <chm/chm.hpp>
int main(int, char** argv) {
  chm::SegmentedMap<int, std::string> segmented{{1, "a"}};
  chm::BinLockedMap<int, std::string> binlocked{{1, "a"}};
  // Inside a visit, so that the plugin cannot free its own garbage.
  binlocked.visit(1, [&](const std::string&) {
    void* plugin = dlopen(argv[1], RTLD_NOW);
    reinterpret_cast<void (*)(void*, void*)>(dlsym(plugin, "write_to"))(&segmented, &binlocked);
    dlclose(plugin);
  });
  if (dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) != nullptr) return 2;
  if (segmented.garbage() == 0 || binlocked.garbage() == 0) return 3;
  segmented.reclaim();
  binlocked.reclaim();
  return segmented.garbage() + binlocked.garbage() == 0 ? 0 : 4;
}
"""

FIBERS = """
#include <ucontext.h>
#include <chm/chm.hpp>
#include <cstdlib>
#include <thread>
ucontext_t scheduler, fibers[2];
char stacks[2][1 << 17];
std::function<void(int)> body;

template <class Map> void first_in_is_first_out() {
  static std::atomic<bool> closed;
  Map map{{1, std::shared_ptr<void>(nullptr, [](void*) { closed = true; })}};
  body = [&](int fiber) {
    map.visit(1, [&](const auto&) {
      swapcontext(&fibers[fiber], &scheduler);
      if (closed) std::exit(2);
    });
  };
  for (int fiber : {0, 1}) {
    getcontext(&fibers[fiber]);
    fibers[fiber].uc_stack = {stacks[fiber], 0, sizeof stacks[fiber]};
    fibers[fiber].uc_link = &scheduler;
    makecontext(&fibers[fiber], reinterpret_cast<void (*)()>(+[](int i) { body(i); }), 1, fiber);
    swapcontext(&scheduler, &fibers[fiber]);
  }
  swapcontext(&scheduler, &fibers[0]);
  std::thread writer([&] { map.erase(1), map.reclaim(); });
  if (!Map::kReadersLock) writer.join();
  swapcontext(&scheduler, &fibers[1]);
  if (writer.joinable()) writer.join();
  map.reclaim();
  if (!closed) std::exit(3);
}
int main() {
""" + "".join(f"first_in_is_first_out<{m}<int, std::shared_ptr<void>>>();" for m in MAPS) + "}"

TREE = """
#include <chm/chm.hpp>
struct Name;
struct Folder {
  chm::Hashtable<int, Folder> first;
  chm::SegmentedMap<int, Folder> second;
  chm::BinLockedMap<Name, Folder> third;
};
struct Name { bool operator==(const Name&) const = default; };
int main() {
  Folder root;
  root.first.try_emplace(1);
  root.second.try_emplace(1);
  return root.first.contains_key(1) && root.second.size() == 1 && root.third.empty() ? 0 : 1;
}
"""

HOSTILE_SETTINGS = """
#include <cstddef>
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define near
#define far
#define small char
#define interface struct
#include <chm/chm.hpp>
template <class Map> int use() {
  Map map{{{1, 2}, "a"}};
  map.merge({1, 2}, "b", std::plus<>());
  return map.get({1, 2}) == "ab" ? 0 : max(1, 2);
}
int main(int argc, char**) {
  if (argc > 1) chm::BinLockedMap<int, int>(-1);
  return """ + "+".join(f"use<{m}<std::pair<int, int>, std::string>>()" for m in MAPS) + ";}"


class Programs(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def compile(self, source, *flags):
        (self.folder / "source.cpp").write_text(source)
        return subprocess.run([*COMPILER, "source.cpp", *flags], cwd=self.folder,
                              capture_output=True, text=True)

    def build(self, name, source, *flags):
        built = self.compile(source, *flags, "-o", name, str(LIBCHM), "-pthread", "-ldl",
                             f"-Wl,-rpath,{LIBCHM.parent}")
        self.assertEqual(built.returncode, 0, built.stderr)
        return self.folder / name

    def assert_one_error(self, source, words):
        output = self.compile("#include <chm/chm.hpp>\n" + source, "-fsyntax-only").stderr
        errors = [line for line in output.splitlines() if " error: " in line]
        self.assertEqual(len(errors), 1, output)
        self.assertIn(words, errors[0])

    @unittest.skipUnless(LIBCHM.suffix != ".a" and sys.platform == "linux", "needs dlclose")
    def test_garbage_left_by_a_plugin_is_freed_after_it_is_unloaded(self):
        plugin = self.build("plugin.so", PLUGIN, "-shared", "-fPIC", "-fvisibility=hidden", "-O1")
        self.assertEqual(subprocess.run([self.build("host", HOST), plugin]).returncode, 0)

    @unittest.skipUnless(sys.platform == "linux", "needs ucontext")
    def test_fibers_may_leave_visit_in_any_order(self):
        self.assertEqual(subprocess.run([self.build("fibers", FIBERS)]).returncode, 0)

    def test_it_builds_with_the_macros_of_windows_h_and_no_exceptions_or_rtti(self):
        program = self.build("plain", HOSTILE_SETTINGS, "-fno-exceptions", "-fno-rtti", "-Wall",
                             "-Wextra", "-Wconversion", "-Wshadow", "-Werror")
        self.assertEqual(subprocess.run([program]).returncode, 0)
        refused = subprocess.run([program, "bad"], capture_output=True, text=True)
        self.assertNotEqual(refused.returncode, 0)
        self.assertIn("the capacity is negative", refused.stderr)

    def test_an_unfit_key_gets_one_message_that_says_what_to_write(self):
        uses = "".join(f"{{ {m}<Key, int> map; map.put({{}}, 1); map.get({{}}); }}" for m in MAPS)
        main = f"int main() {{ {uses} }}"
        self.assert_one_error("struct Key { bool operator==(const Key&) const = default; };" + main,
                              "Specialise std::hash")
        self.assert_one_error("struct Key {};" + main, "operator==")

    def test_a_type_that_is_not_yet_defined_works_or_gets_one_message(self):
        self.assertEqual(subprocess.run([self.build("tree", TREE)]).returncode, 0)
        self.assert_one_error("struct Later; struct Holder { chm::BinLockedMap<int, Later> map; };"
                              "struct Later { int n; }; Holder holder;", "must be complete")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
