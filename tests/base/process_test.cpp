#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "base/jobs.hpp"

#ifdef __GLIBC__
namespace {
bool refuse_memory_limits = false;
}

// Stands in for the C library's, to refuse as macOS does.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): its names are reserved
extern "C" int setrlimit(__rlimit_resource_t resource, const rlimit* limit) noexcept {
  if (!refuse_memory_limits || resource != RLIMIT_AS)
    return prlimit(0, static_cast<decltype(RLIMIT_AS)>(resource), limit, nullptr);
  errno = EINVAL;
  return -1;
}
#endif

namespace chmlab {
namespace {

Job shell(const std::string& script) { return {program({"sh", "-c", script}, ".")}; }

TEST(Jobs, EndingsComeInOrderWithStatusSignalAndOutput) {
  const std::vector<Ending> endings = run_jobs({shell("echo out; echo err >&2; cat; exit 3"),
                                                shell("kill -TERM $$"),
                                                {program({"no such program"}, ".")}});
  EXPECT_EQ(endings.at(0).output, "out\nerr\n");
  EXPECT_EQ(endings.at(0).status, 3);
  EXPECT_EQ(endings.at(1).signal, SIGTERM);
  EXPECT_EQ(endings.at(2).status, kCannotRun);
}

TEST(Jobs, AnEndlessJobIsStoppedAndItsOutputIsBounded) {
  Job endless = shell("while :; do printf '%9999s' x; done");
  endless.wall_seconds = 1;
  const Ending ending = run_jobs({endless}).at(0);
  EXPECT_TRUE(ending.out_of_time);
  EXPECT_LT(ending.output.size(), 2U << 20U);
}

#ifdef __GLIBC__
TEST(Jobs, ALimitIsSetOrElseReported) {
  Job job = shell("ulimit -v");
  job.memory_bytes = std::uint64_t{1} << 30U;
  const Ending limited = run_jobs({job}).at(0);
  EXPECT_EQ(limited.output + limited.warning, "1048576\n");

  refuse_memory_limits = true;
  testing::internal::CaptureStderr();
  const Ending unlimited = run_jobs({job, job}).at(1);
  refuse_memory_limits = false;
  EXPECT_TRUE(unlimited.ok());
  EXPECT_EQ(unlimited.warning, "this system would not limit a process's memory (Invalid argument)");
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "chmlab: " + unlimited.warning + "\n");
}
#endif

TEST(Process, AProgramAnswersUntilItsInputEnds) {
  Process cat(conversing({"cat"}));
  ASSERT_TRUE(cat.send("hello"));
  EXPECT_EQ(cat.receive(2), "he");
  EXPECT_EQ(cat.receive(3), "llo");
  EXPECT_TRUE(cat.finish().ok());
  EXPECT_FALSE(cat.send("too late"));
}

TEST(Process, ASilentChildTimesOutAndIsKilled) {
  Process deaf(conversing({"sleep", "1000"}), {.silent_seconds = 0.25});
  EXPECT_THROW(static_cast<void>(deaf.receive(1)), TimedOut);
  EXPECT_THROW(static_cast<void>(deaf.send(std::string(1 << 24, 'x'))), TimedOut);
  EXPECT_EQ(deaf.finish().signal, SIGKILL);
  EXPECT_THROW(computed_in_child([] { return std::to_string(pause()); }, 0.25), TimedOut);
}

TEST(Process, AComputationGivesItsResultOrSaysWhyNot) {
  const auto outcome = [](const std::function<std::string()>& body) -> std::string {
    try {
      return computed_in_child(body);
    } catch (const std::runtime_error& error) {
      return std::string("threw: ") + error.what();
    }
  };
  std::string large(3'000'000, '\0');
  EXPECT_TRUE(outcome([&] { return large; }) == large);
  EXPECT_EQ(outcome([]() -> std::string { throw std::logic_error("no"); }), "threw: no");
  EXPECT_EQ(outcome([]() -> std::string { _exit(1); }), "threw: it gave up");
  EXPECT_TRUE(outcome([] { return std::to_string(raise(SIGKILL)); }).ends_with("out of memory?)"));
}

}  // namespace
}  // namespace chmlab
