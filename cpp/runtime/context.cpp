#include "runtime/context.hpp"

#include <algorithm>
#include <future>
#include <system_error>
#include <utility>

namespace fjsway {
namespace {

using namespace std::chrono_literals;

constexpr auto kPollInterval = 50ms;  // while waiting for library code
// Parallel regions come microseconds apart, and waking a sleeping thread takes longer than that.
constexpr auto kSpin = 300us;
// Past the time limit. What is nearly done is worth finishing, and small jobs always finish.
constexpr double kGraceSeconds = 0.25;

// Unwinds the other tasks of a job once one has failed. It never leaves the job.
struct Cancelled {};

}  // namespace

struct Context::Job {
  const Body* body = nullptr;  // valid while a task is unfinished
  std::size_t tasks = 0;
  std::vector<std::atomic<bool>> claimed;
  std::atomic<std::size_t> finished{0};
  std::exception_ptr error;
};

Context::Context(int threads, double seconds, Callback callback)
    : threads_(std::max(threads, 1)), seconds_(seconds), callback_(std::move(callback)) {}

Context::~Context() {
  {
    const std::lock_guard lock(mutex_);
    job_.reset();
    ++generation_;
  }
  wake_.notify_all();
  for (auto& worker : workers_) worker.join();
}

double Context::time_used() const { return seconds_ > 0 ? elapsed() / seconds_ : 1; }

void Context::poll() {
  if (failed_) throw Cancelled{};
  if (std::this_thread::get_id() != caller_) return;
  if (Clock::now() - last_callback_ < tuning.callback_seconds * 1s) return;
  callback_(done_, total_);
  last_callback_ = Clock::now();
}

void Context::keep_time() {
  poll();
  if (elapsed() > std::max(seconds_, 0.0) + kGraceSeconds) throw Overdue();
}

void Context::report(double done, double total) {
  done_ = done;
  total_ = total;
  poll();
}

void Context::parallel(std::size_t tasks, const Body& body) {
  if (threads_ == 1 || tasks < 2 || busy_) {
    for (std::size_t task = 0; task < tasks; ++task) body(task, 0);
    return;
  }
  const auto job = std::make_shared<Job>();
  job->body = &body;
  job->tasks = tasks;
  job->claimed = std::vector<std::atomic<bool>>(tasks);
  {
    const std::lock_guard lock(mutex_);
    hire(std::min<std::size_t>(threads_, tasks));
    busy_ = true;
    job_ = job;
    ++generation_;
  }
  wake_.notify_all();
  while (tuning.await_threads && generation_ == 1 && !workers_.empty() && !job->finished)
    std::this_thread::yield();
  work_on(*job, 0);

  const auto idle_since = Clock::now();
  while (job->finished < tasks) {
    try {
      if (!failed_) poll();
    } catch (...) {
      fail(*job, std::current_exception());
    }
    if (Clock::now() - idle_since < 10 * kSpin) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(kSpin);
    }
  }
  busy_ = false;
  failed_ = false;
  if (job->error) std::rethrow_exception(std::exchange(job->error, nullptr));
}

// Any worker takes any task, so a thread that cannot start only costs time.
void Context::hire(std::size_t team) try {
  while (workers_.size() + 1 < team && !refused_) {
    workers_.emplace_back(&Context::serve, this, static_cast<int>(workers_.size()) + 1);
  }
} catch (const std::system_error&) {
  refused_ = true;
}

void Context::serve(int worker) {
  for (unsigned seen = 0;;) {
    const auto idle_since = Clock::now();
    while (generation_ == seen && Clock::now() - idle_since < kSpin) std::this_thread::yield();
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [&] { return generation_ != seen; });
    seen = generation_;
    const auto job = job_;
    lock.unlock();
    if (!job) return;
    work_on(*job, worker);
  }
}

// Each worker starts on its own stretch of tasks, whose data its cache still holds from the last
// job. It then helps the others from the far end of theirs.
void Context::work_on(Job& job, int worker) {
  const std::size_t team = std::min<std::size_t>(threads_, job.tasks), tasks = job.tasks;
  const std::size_t first = worker % team * tasks / team;
  const std::size_t own = (worker % team + 1) * tasks / team - first;
  for (std::size_t i = 0; i < tasks; ++i) {
    const std::size_t task = i < own ? first + i : (first + tasks + own - 1 - i) % tasks;
    if (job.claimed[task] || job.claimed[task].exchange(true)) continue;
    if (worker > 0) note(Path::threads);
    try {
      if (!failed_) (*job.body)(task, worker);
    } catch (...) {
      fail(job, std::current_exception());
    }
    ++job.finished;
  }
}

void Context::fail(Job& job, std::exception_ptr error) {
  const std::lock_guard lock(mutex_);
  if (!job.error) job.error = std::move(error);
  failed_ = true;
}

void Context::run_abandonable(std::function<void()> work) {
  keep_time();
  const auto task = std::make_shared<std::packaged_task<void()>>(std::move(work));
  auto outcome = task->get_future();
  try {
    std::thread([task] { (*task)(); }).detach();
  } catch (const std::system_error&) {
    (*task)();
  }
  while (outcome.wait_for(kPollInterval) != std::future_status::ready) keep_time();
  outcome.get();
}

}  // namespace fjsway
