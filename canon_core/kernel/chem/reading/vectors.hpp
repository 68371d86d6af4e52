// Vectors in space, and comparisons that give up where Python's rounding could decide otherwise.
#pragma once

#include <cmath>

#include "../declined.hpp"

namespace canon::chem {

struct Point {
  double x = 0, y = 0, z = 0;

  Point operator-(Point other) const { return {x - other.x, y - other.y, z - other.z}; }
  Point operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
  bool is_zero() const { return x == 0 && y == 0 && z == 0; }
};

inline bool exceeds(double value, double threshold) {
  require(std::abs(value - threshold) > 1e-9);
  return value > threshold;
}

// 1 or -1, or 0 for a value that is no further from zero than `least`.
inline int sign_of(double value, double least) {
  return exceeds(std::abs(value), least) ? (value > 0 ? 1 : -1) : 0;
}

inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

inline double length(Point a) { return std::sqrt(dot(a, a)); }

inline double volume(Point a, Point b, Point c) {
  return dot({a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}, c);
}

// The direction of a vector, or zero if it is no longer than `least`.
inline Point unit(Point a, double least = 0) {
  const double size = length(a);
  return exceeds(size, least) ? a * (1 / size) : Point{};
}

}  // namespace canon::chem
