// Threads, progress, interruption and the clock for one call into the core.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/errors.hpp"
#include "runtime/types.hpp"

namespace fjsway {

// Its threads start on first use and end with it, so none is alive when the process forks.
class Context {
 public:
  // Runs on the calling thread a few times a second, and interrupts the work by throwing.
  using Callback = std::function<void(double done, double total)>;
  using Body = std::function<void(std::size_t task, int worker)>;

  // While one exists, time does not run out. Not for use inside `parallel`.
  class Overtime {
   public:
    explicit Overtime(Context& context) : seconds_(context.seconds_), saved_(seconds_) {
      seconds_ = kInfinity;
    }
    ~Overtime() { seconds_ = saved_; }

   private:
    double& seconds_;
    const double saved_;
  };

  Context(int threads, double seconds, Callback callback);
  ~Context();
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  int threads() const { return threads_; }
  double time_used() const;  // as a share of the time allowed
  bool out_of_time() const { return time_used() >= 1; }

  // Long loops call this, on any thread. It throws once the call has been interrupted.
  void poll();
  // The same for work that has no answer to stop with. It throws Overdue soon after time is up.
  void keep_time();
  // Records progress, then polls.
  void report(double done, double total);

  // Runs every task, each on some worker in [0, threads). A nested call runs on worker 0 alone.
  void parallel(std::size_t tasks, const Body& body);

  // Runs library code that cannot poll. If interrupted or overdue, the work is left to finish
  // unobserved, so it must own all that it touches.
  void run_abandonable(std::function<void()> work);

 private:
  using Clock = std::chrono::steady_clock;
  struct Job;

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void hire(std::size_t team);
  void serve(int worker);
  void work_on(Job& job, int worker);
  void fail(Job& job, std::exception_ptr error);

  const int threads_;
  double seconds_;
  const Callback callback_;
  const std::thread::id caller_ = std::this_thread::get_id();
  const Clock::time_point start_ = Clock::now();
  Clock::time_point last_callback_ = start_;
  std::atomic<double> done_{0}, total_{0};

  std::vector<std::thread> workers_;
  bool refused_ = false;  // the system would not start another
  std::mutex mutex_;
  std::condition_variable wake_;
  std::shared_ptr<Job> job_;
  std::atomic<unsigned> generation_{0};
  std::atomic<bool> busy_{false}, failed_{false};
};

}  // namespace fjsway
