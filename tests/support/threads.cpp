#include "support/threads.hpp"

#include <atomic>
#include <utility>
#include <vector>

namespace chmtest {

void run_threads(int count, const std::function<void(int)>& body) {
  std::atomic<int> absent = count;  // not std::latch, which loses wake-ups with MinGW's GCC 12
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int index = 0; index < count; ++index) {
    threads.emplace_back([&, index] {
      for (--absent; absent > 0;) std::this_thread::yield();
      body(index);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

void run_jittered(int count, const std::function<void(int)>& body) {
  run_threads(count, [&](int index) {
    const Jitter jitter(index);
    body(index);
  });
}

void on_another_thread(const std::function<void()>& body) { std::thread(body).join(); }

Stop at(Step kind, int nth) {
  return [=](const Step& step) mutable { return step.is(kind) && --nth == 0; };
}

Stop at_any_step(int nth) {
  return [=](const Step&) mutable { return --nth == 0; };
}

Stop at_write(int nth) {
  return [=](const Step& step) mutable {
    return (step.is(Site::store) || step.is(Site::compare_exchange)) && --nth == 0;
  };
}

void overtake(Puppet& stopped, const std::function<void()>& action) {
  Puppet rival(at(Site::wait), action);
  rival.release();
  stopped.finish();
}

Puppet::Puppet(Stop stop, std::function<void()> body) : stop_(std::move(stop)) {
  thread_ = std::thread([this, body = std::move(body)] {
    const Probe probe([this](const Step& step) {
      if (stop_ && stop_(step)) enter(State::stopped);
    });
    body();
    enter(State::finished);
  });
  stopped();
}

bool Puppet::stopped() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return state_ != State::running; });
  return state_ == State::stopped;
}

bool Puppet::run_to(Stop stop) {
  resume(std::move(stop));
  return stopped();
}

void Puppet::release() {
  if (!std::exchange(released_, true)) resume(nullptr);
}

void Puppet::finish() {
  release();
  if (thread_.joinable()) thread_.join();
}

void Puppet::resume(Stop stop) {
  const std::lock_guard lock(mutex_);
  if (state_ != State::stopped) return;
  stop_ = std::move(stop);
  state_ = State::running;
  changed_.notify_all();
}

void Puppet::enter(State state) {
  std::unique_lock lock(mutex_);
  state_ = state;
  changed_.notify_all();
  changed_.wait(lock, [this] { return state_ != State::stopped; });
}

}  // namespace chmtest
