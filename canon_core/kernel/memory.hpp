// The kernel's arrays. A small graph's time would go to the allocator, so each thread keeps spare
// blocks. A large graph's would go to page tables, so large arrays ask for huge pages.
#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace canon {

class Memory {
 public:
  static void* take(std::size_t bytes) {
    if (bytes <= largest_spare) {
      Shelf& shelf = shelves_[size_class(bytes)];
      if (Spare* const spare = shelf.first) return shelf.first = spare->next, ++shelf.room, spare;
    }
    return take_new(bytes);
  }

  static void give_back(void* block, std::size_t bytes) {
    if (bytes <= largest_spare) {
      Shelf& shelf = shelves_[size_class(bytes)];
      if (shelf.room != 0) return shelf.first = new (block) Spare{shelf.first}, void(--shelf.room);
    }
    release(block, bytes);
  }

 private:
#ifdef __SANITIZE_ADDRESS__
  static constexpr std::size_t largest_spare = 0;  // reuse would hide faults from the sanitizer
#else
  static constexpr std::size_t largest_spare = 4096;
#endif
  static constexpr std::size_t huge_page = 2 << 20;

  struct Spare {
    Spare* next;
  };
  struct Shelf {
    Spare* first;
    std::size_t room;  // for further blocks
  };

  // The shelves are plain data, which is quicker to reach than an object that has a destructor.
  // This gives them room when the thread first allocates, and empties them when it ends.
  struct Keeper {
    Keeper() {
      for (Shelf& shelf : shelves_) shelf.room = 128;
    }
    ~Keeper() {
      for (Shelf& shelf : shelves_) {
        while (shelf.first) ::operator delete(std::exchange(shelf.first, shelf.first->next));
        shelf.room = 0;
      }
    }
  };

  static inline thread_local Shelf shelves_[4] = {};

  // Class k holds blocks of 64 * 4^k bytes.
  static int size_class(std::size_t bytes) { return (bytes > 64) + (bytes > 256) + (bytes > 1024); }

  [[gnu::noinline]] static void* take_new(std::size_t bytes) {
    static thread_local Keeper keeper;
    if (bytes <= largest_spare) return ::operator new(64 << 2 * size_class(bytes));
    if (bytes < huge_page) return ::operator new(bytes);
    void* const block = ::operator new (bytes, std::align_val_t{huge_page});
#ifdef MADV_HUGEPAGE
    madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
    return block;
  }

  [[gnu::noinline]] static void release(void* block, std::size_t bytes) {
    if (bytes < huge_page) ::operator delete(block);
    else ::operator delete (block, std::align_val_t{huge_page});
  }
};

template <class T>
struct Allocator {
  using value_type = T;

  Allocator() = default;
  template <class U>
  Allocator(Allocator<U>) {}

  T* allocate(std::size_t count) { return static_cast<T*>(Memory::take(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { Memory::give_back(block, count * sizeof(T)); }

  friend bool operator==(Allocator, Allocator) { return true; }
  friend bool operator!=(Allocator, Allocator) { return false; }
};

template <class T>
using Vector = std::vector<T, Allocator<T>>;

// An array of plain values that starts unwritten, for a caller who fills all that is later read.
template <class T>
class Buffer {
 public:
  explicit Buffer(std::size_t size = 0)
      : items_(size != 0 ? Allocator<T>().allocate(size) : nullptr), size_(size) {}
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(items_, other.items_), std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() {
    if (items_) Allocator<T>().deallocate(items_, size_);
  }

  T* data() const { return items_; }
  T& operator[](std::size_t i) const { return items_[i]; }

 private:
  T* items_ = nullptr;
  std::size_t size_ = 0;
};

inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
  asm volatile("");  // or GCC drops a function that only prefetches, as having no effect
#endif
}

}  // namespace canon
