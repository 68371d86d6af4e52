// Between Python's lists and the kernel's arrays.
#pragma once

#include <nanobind/nanobind.h>

#include <optional>
#include <unordered_map>

#include "../multigraph.hpp"

namespace canon::python {

namespace nb = nanobind;

inline Span<PyObject*> items(nb::handle list) {
  if (!PyList_Check(list.ptr())) throw nb::type_error("expected a list");
  if (PyList_GET_SIZE(list.ptr()) >= 1 << 30) throw std::bad_alloc();
  PyObject** const first = PySequence_Fast_ITEMS(list.ptr());
  return {first, first + PyList_GET_SIZE(list.ptr())};
}

// The UTF-8 of a string or the content of bytes, which lives as long as the object does.
// Any other object has none, and nor has a string that holds a lone surrogate.
inline std::optional<std::string_view> read_text(nb::handle object) {
  PyObject* const text = object.ptr();
  if (PyBytes_Check(text)) return std::string_view(PyBytes_AS_STRING(text), PyBytes_GET_SIZE(text));
  if (!PyUnicode_Check(text)) return std::nullopt;
  Py_ssize_t size;
  if (const char* const data = PyUnicode_AsUTF8AndSize(text, &size))
    return std::string_view(data, size);
  PyErr_Clear();
  return std::nullopt;
}

// An array("I"), which is copied whole.
inline Vector<Vertex> read_array(nb::handle array, u32 n) {
  struct Buffer : Py_buffer {
    ~Buffer() { PyBuffer_Release(this); }
  } buffer{};
  if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_FORMAT) != 0) throw nb::python_error();
  if (std::string_view(buffer.format) != "I") throw nb::type_error("expected a list or an array");
  if (buffer.len / sizeof(Vertex) >= 1 << 30) throw std::bad_alloc();
  const auto* const first = static_cast<const Vertex*>(buffer.buf);
  Vector<Vertex> vertices(first, first + buffer.len / sizeof(Vertex));
  u32 beyond = 0;
  for (Vertex v : vertices) beyond |= u32{v >= n};
  if (beyond) throw nb::value_error("an edge ends at no vertex");
  return vertices;
}

inline Vector<Vertex> read_vertices(nb::handle list, u32 n) {
  if (!PyList_Check(list.ptr())) return read_array(list, n);
  const Span<PyObject*> objects = items(list);
  Vector<Vertex> vertices(objects.size());
  for (u32 i = 0; i < objects.size(); ++i) {
    if (i + 32 < objects.size()) prefetch(objects[i + 32]), prefetch(objects[i + 32] + 1);
    const long v = PyLong_Check(objects[i]) ? PyLong_AsLong(objects[i]) : -1;
    if (v < 0 || v >= long(n)) PyErr_Clear(), throw nb::value_error("an edge ends at no vertex");
    vertices[i] = Vertex(v);
  }
  return vertices;
}

// The texts stay in their Python strings, which `owners` keeps alive.
inline Labels read_labels(nb::handle list, Vector<nb::object>& owners) {
  const Span<PyObject*> objects = items(list);
  Vector<std::string_view> texts;
  std::unordered_map<std::string_view, u32> index;  // only once there are too many texts to scan
  constexpr u32 few = 8;
  Labels labels{{}, Vector<u32>(objects.size())};
  // Equal labels are mostly one object, and very often all are.
  std::pair<PyObject*, u32> recent[64] = {};
  const bool all_alike =
      objects.size() != 0 && std::equal(objects.first + 1, objects.last, objects.first);
  for (u32 i = 0; i < (all_alike ? 1 : objects.size()); ++i) {
    auto& [object, its_id] = recent[scramble(std::uintptr_t(objects[i])) % 64];
    if (object == objects[i]) {
      labels.ranks[i] = its_id;
      continue;
    }
    Py_ssize_t size;
    const char* const data = PyUnicode_AsUTF8AndSize(objects[i], &size);
    if (!data) throw nb::python_error();
    const std::string_view text(data, size);
    u32 id = 0;
    while (id < texts.size() && id < few && texts[id].data() != data && texts[id] != text) ++id;
    if (id == few) id = index.try_emplace(text, size_of(texts)).first->second;
    if (id == texts.size()) texts.push_back(text), owners.push_back(nb::borrow(objects[i]));
    object = objects[i], labels.ranks[i] = its_id = id;
  }
  const Vector<u32> ranks = dense_ranks(texts);
  labels.texts.resize(texts.size());
  for (u32 id = 0; id < texts.size(); ++id) labels.texts[ranks[id]] = texts[id];
  if (texts.size() > 1)
    for (u32& id : labels.ranks) id = ranks[id];
  return labels;
}

// An IndexedGraph.
struct Input : Multigraph {
  explicit Input(const nb::tuple& graph) {
    if (graph.size() != 5) throw nb::type_error("expected an IndexedGraph");
    directed = PyObject_IsTrue(graph[0].ptr()) == 1;
    owners_.reserve(16);
    vertices = read_labels(graph[1], owners_);
    sources = read_vertices(graph[2], size_of(vertices.ranks));
    targets = read_vertices(graph[3], size_of(vertices.ranks));
    edges = read_labels(graph[4], owners_);
    if (targets.size() != sources.size() || edges.ranks.size() != sources.size())
      throw nb::value_error("the lists of edges differ in length");
  }

 private:
  Vector<nb::object> owners_;
};

// The list of make(0), make(1) and so on.
template <class Make>
nb::object make_list(u32 size, Make make) {
  const nb::object list = nb::steal(PyList_New(size));
  if (!list) throw nb::python_error();
  for (u32 i = 0; i < size; ++i)
    PyList_SET_ITEM(list.ptr(), i, nb::object(make(i)).release().ptr());
  return list;
}

inline nb::object to_list(const Vector<u32>& numbers) {
  return make_list(size_of(numbers), [&](u32 i) { return nb::int_(numbers[i]); });
}

// Python's own indexing waits for the memory twice at each item of a long sequence.
inline nb::object pick(nb::handle sequence, nb::handle positions) {
  const nb::object fast = nb::steal(PySequence_Fast(sequence.ptr(), "expected a sequence"));
  if (!fast) throw nb::python_error();
  PyObject** const objects = PySequence_Fast_ITEMS(fast.ptr());
  Vector<u32> wanted = read_vertices(positions, INT32_MAX);
  const auto beyond = [n = PySequence_Fast_GET_SIZE(fast.ptr())](u32 i) { return i >= n; };
  wanted.erase(std::remove_if(wanted.begin(), wanted.end(), beyond), wanted.end());
  const nb::object list = nb::steal(PyList_New(wanted.size()));
  if (!list) throw nb::python_error();
  for (u32 i = 0; i < wanted.size(); ++i) {
    if (i + 48 < wanted.size())
      prefetch(&objects[wanted[i + 48]]), prefetch(objects[wanted[i + 24]]);
    PyList_SET_ITEM(list.ptr(), i, Py_NewRef(objects[wanted[i]]));
  }
  return list;
}

}  // namespace canon::python
