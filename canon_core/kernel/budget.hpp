// The deadline, and the count of work done, which paces both the clock and the experiments.
#pragma once

#include <chrono>
#include <exception>

#include "types.hpp"

namespace canon {

struct OutOfTime : std::exception {};

class Budget {
 public:
  // `interrupt` is called now and then, and may throw to end the work.
  explicit Budget(double seconds, void (*interrupt)() = nullptr)
      : start_(now()), end_(start_ + seconds), interrupted_(start_), interrupt_(interrupt) {
    if (seconds <= 0) throw OutOfTime{};
  }

  void spend(u64 work) {
    spent_ += work;
    if (spent_ >= next_poll_) poll();
  }
  u64 spent() const { return spent_; }

  static constexpr double interrupt_seconds = 0.1;

  static double now() {
    const auto time = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(time).count();
  }

 private:
  static constexpr u64 poll_work = 1 << 16;

  void poll() {
    next_poll_ = spent_ + poll_work;
    const double time = now();
    if (time > end_) throw OutOfTime{};
    if (interrupt_ && time > interrupted_ + interrupt_seconds) {
      interrupted_ = time;
      interrupt_();
    }
  }

  double start_, end_, interrupted_;
  void (*interrupt_)();
  u64 spent_ = 0, next_poll_ = poll_work;
};

}  // namespace canon
