#include "labs/folder/carry_over.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <string_view>

#include "base/cpp_source.hpp"
#include "base/edits.hpp"
#include "labs/folder/cutter.hpp"
#include "labs/folder/migration.hpp"
#include "labs/folder/sources.hpp"

namespace chmlab::labs {
namespace {

using cpp::Declaration;
using Outline = std::vector<Declaration>;

// The matching is quadratic, and no lab's file comes near this.
constexpr std::size_t kMostDeclarations = 2000;

bool same_code(std::string_view a, std::string_view b) {
  return cpp::tokens_of(a) == cpp::tokens_of(b);
}

// The file that an #include names: by its path in the project, if it has one.
std::optional<std::string> included_by(const Declaration& each, const std::string& from) {
  if (each.kind != Declaration::Kind::directive) return std::nullopt;
  const cpp::Tokens words = cpp::tokens_of(each.text.substr(1));
  if (words.size() < 2 || words[0] != "include") return std::nullopt;
  const std::string_view rest = cpp::spanning(words[1], words.back());
  const std::string name(rest.substr(1, rest.find_first_of("\">", 1) - 1));
  if (name.starts_with("chm/")) return "include/" + name;
  if (rest[0] == '<' || name.find('/') != std::string::npos) return name;
  const auto beside = [&](const std::filesystem::path& file) -> std::string {
    return file.parent_path() / name;
  };
  // A neighbour of the file's old place may have gone somewhere else.
  for (const std::string& former : former_paths(from)) {
    const std::string now = present_path(beside(former));
    if (now != beside(former) && now != beside(from)) return beside(former);
  }
  return beside(from);
}

// An overload is told by its heading. A name that each side uses once needs no more.
const Declaration* find_alike(const Declaration& wanted, std::string_view name, const Outline& own,
                              const Outline& other) {
  const auto in_class = [&](const Declaration& each) { return each.owner == wanted.owner; };
  const auto is_twin = [&](const Declaration& each) {
    return in_class(each) && each.name == wanted.name && each.kind == wanted.kind;
  };
  std::vector<const Declaration*> named;
  for (const Declaration& each : other) {
    if (each.name != name || each.kind != wanted.kind) continue;
    if (in_class(each) && same_code(each.heading(), wanted.heading())) return &each;
    named.push_back(&each);
  }
  if (name.empty() || std::count_if(own.begin(), own.end(), is_twin) > 1) return nullptr;
  if (named.size() > 1) std::erase_if(named, [&](const auto* each) { return !in_class(*each); });
  return named.size() == 1 ? named.front() : nullptr;
}

// This release's headers, and what is to change in them.
struct Destination {
  explicit Destination(const Lab& lab, const Files& library)
      : files(library), asked_for(students_functions(lab)) {
    for (const auto& [path, text] : library) {
      for (const Declaration& each : outlines[path] = cpp::declarations_in(text)) {
        declared.insert(each.name);
      }
    }
  }

  const Files& files;
  const FunctionsByFile asked_for;
  std::map<std::string, Outline> outlines;
  std::set<std::string_view> declared;
  std::set<const Declaration*> taken;
  std::map<std::string, std::vector<Splice>> splices;
};

class Carrier {
 public:
  Carrier(const OldFile& file, Destination& to)
      : file_(file),
        path_(present_path(file.path)),
        to_(to),
        mine_(cpp::declarations_in(file.text)) {
    if (file.starter) base_ = cpp::declarations_in(*file.starter);
  }

  void run() {
    const char* done = file_.text.data();
    for (const Declaration& each : mine_) {
      if (each.text.data() < done || included_by(each, file_.path)) continue;
      const Part& part = parts_.emplace_back(classify(each));
      // A class of the student's own goes over whole.
      if (!part.target && (part.carried || !file_.starter))
        done = each.text.data() + each.text.size();
    }
    for (const Part& part : parts_) {
      if (part.carried) want_helpers_of(part);
    }
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      if (parts_[i].carried && !parts_[i].target) insert(i);
    }
    for (const Part& part : parts_) {
      if (part.target) update(part);
    }
    for (const std::string& path : receivers_) add_includes(path);
  }

 private:
  struct Target {
    std::string path;
    const Declaration* declaration;
  };

  struct Part {
    const Declaration* mine;
    std::optional<Target> target = {};  // what it is in this release
    std::optional<Target> beside = {};  // a function that uses it, and has moved away
    bool carried = false;
    bool own_heading = false;
  };

  Part classify(const Declaration& mine) {
    const Declaration* base = find_alike(mine, mine.name, mine_, base_);
    if (base != nullptr && (base->owner != mine.owner || !taken_.insert(base).second))
      base = nullptr;
    const bool added = file_.starter && base == nullptr;
    const NameInFile now = present_name(path_, mine.name);
    const Declaration* found =
        find_alike(base != nullptr ? *base : mine, now.name, mine_, to_.outlines[now.file]);
    if (found != nullptr && added && !same_code(found->heading(), mine.heading())) found = nullptr;

    Part part{&mine};
    if (found != nullptr && to_.taken.insert(found).second) part.target = {now.file, found};
    if (!part.target) {
      part.carried = added;
    } else if (!file_.starter) {
      part.carried = mine.defines_function() && to_.asked_for.contains(now.file) &&
                     to_.asked_for.at(now.file).contains(now.name);
    } else if (mine.kind != Declaration::Kind::type) {
      part.carried = added || !same_code(mine.text, base->text);
      part.own_heading = added || !same_code(mine.heading(), base->heading());
    }
    return part;
  }

  [[nodiscard]] bool has_moved(const Part& part) const {
    return part.target &&
           (part.target->path != path_ || part.target->declaration->owner != part.mine->owner);
  }

  // The student's own helpers follow a function that has moved, and a helper of the old library
  // comes along if this one has nothing of that name.
  void want_helpers_of(const Part& user) {
    const std::optional<Target> beside = has_moved(user) ? user.target : user.beside;
    const cpp::Tokens tokens = cpp::tokens_of(user.mine->text);
    const std::set<std::string_view> used(tokens.begin(), tokens.end());
    for (Part& helper : parts_) {
      const std::string_view name = helper.mine->name;
      if (helper.target || !used.contains(name)) continue;
      const bool is_needed =
          !helper.carried && !to_.declared.contains(present_name(path_, name).name);
      const bool follows = (helper.carried || is_needed) && beside && !helper.beside;
      if (!is_needed && !follows) continue;
      helper.carried = true;
      if (follows) helper.beside = beside;
      want_helpers_of(helper);
    }
  }

  void put(const std::string& path, std::string_view piece, const std::string& lead,
           std::string_view code) {
    const std::string_view source = to_.files.at(path);
    to_.splices[path].push_back(
        {piece, lead + line_directive(cpp::line_in(file_.text, code), path_) +
                    present_code(path_, std::string(code), to_.declared) +
                    line_directive(cpp::line_in(source, piece.substr(piece.size())), path)});
    receivers_.insert(path);
  }

  // Before its next neighbour that is still there, or else last in its class.
  void insert(std::size_t index) {
    const Declaration& mine = *parts_[index].mine;
    const auto put_before = [&](const Target& target, std::string_view place, bool in_class) {
      put(target.path, place.substr(0, 0), in_class ? "public:" : "", mine.text);
    };
    if (const std::optional<Target>& user = parts_[index].beside) {
      return put_before(*user, user->declaration->text, !user->declaration->owner.empty());
    }
    const auto stayed = [&](const Part& part) { return part.target && !has_moved(part); };
    for (std::size_t i = index; i < parts_.size(); ++i) {
      if (!stayed(parts_[i]) || parts_[i].mine->owner != mine.owner) continue;
      return put_before(*parts_[i].target, parts_[i].target->declaration->text,
                        !mine.owner.empty());
    }
    for (std::size_t i = index; i-- > 0;) {
      if (!parts_[i].target) continue;
      const Declaration& before = *parts_[i].target->declaration;
      if (mine.owner.empty() && before.owner.empty()) {
        return put_before(*parts_[i].target, before.text.substr(before.text.size()), false);
      }
      if (before.kind == Declaration::Kind::type && parts_[i].mine->name == mine.owner) {
        return put_before(*parts_[i].target, before.body.substr(before.body.size() - 1), true);
      }
    }
  }

  void update(const Part& part) {
    const Declaration& mine = *part.mine;
    const auto& [path, present] = *part.target;
    if (part.carried && (part.own_heading || mine.body.empty() || present->body.empty())) {
      return put(path, present->text, "", mine.text);
    }
    if (!has_moved(part) && mine.kind != Declaration::Kind::directive) {
      to_.splices[path].push_back(
          {present->text.substr(0, 0), line_directive(cpp::line_in(file_.text, mine.text), path)});
    }
    if (part.carried) put(path, present->body, "", mine.body);
  }

  // The old code may lean on any of them.
  void add_includes(const std::string& path) {
    std::string lines;
    for (const Declaration& each : mine_) {
      const std::optional<std::string> old = included_by(each, file_.path);
      if (!old) continue;
      const std::string now = present_path(*old);
      if (to_.files.contains(now) && now != path) lines += "\n#include \"" + now + "\"";
      if (!old->ends_with(".hpp")) lines += "\n" + std::string(each.text);
    }
    std::string_view place = to_.outlines.at(path).front().text;
    for (const Declaration& each : to_.outlines.at(path)) {
      if (included_by(each, path)) place = each.text;
    }
    const int line = cpp::line_in(to_.files.at(path), place);
    to_.splices[path].push_back({place.substr(place.size()), lines + line_directive(line, path)});
  }

  const OldFile& file_;
  const std::string path_;
  Destination& to_;
  const Outline mine_;
  Outline base_;
  std::vector<Part> parts_;
  std::set<const Declaration*> taken_;
  std::set<std::string> receivers_;
};

std::string with_present_includes(const OldFile& file) {
  std::vector<Splice> splices;
  for (const Declaration& each : cpp::declarations_in(file.text)) {
    const std::optional<std::string> old = included_by(each, file.path);
    if (!old || present_path(*old) == *old) continue;
    splices.push_back({each.text, "#include \"" + present_path(*old) + "\""});
  }
  return spliced(file.text, splices);
}

// Why the file cannot be taken apart, as a compile error; empty if it can. Compiled as it stands,
// it would be blamed for all that has changed in the library.
std::string obstacle_in(const OldFile& file) {
  const auto error = [&](int line, const std::string& why) {
    const std::string path = present_path(file.path);
    return line_directive(line, path) + "#error \"" + why + "\"" + line_directive(1, path);
  };
  if (const std::optional<cpp::Token> lone = cpp::unmatched_bracket(cpp::tokens_of(file.text))) {
    return error(cpp::line_in(file.text, *lone),
                 "the brackets do not match: this line's " + std::string(*lone) + " is left over");
  }
  const bool is_too_long = cpp::declarations_in(file.text).size() > kMostDeclarations;
  return is_too_long ? error(1, "this file is too long to carry over from another release") : "";
}

}  // namespace

bool has_old_includes(const OldFile& file) { return with_present_includes(file) != file.text; }

void carry_over(const Lab& lab, const std::vector<OldFile>& files, Files& library) {
  const Files before = library;
  Destination destination(lab, before);
  for (const OldFile& file : files) {
    if (obstacle_in(file).empty()) Carrier(file, destination).run();
  }
  for (const auto& [path, splices] : destination.splices) {
    library[path] = spliced(before.at(path), splices);
  }
  for (const OldFile& file : files) library[present_path(file.path)].insert(0, obstacle_in(file));
}

}  // namespace chmlab::labs
