// A V2000 molfile as a connection table, with the marks that its coordinates and wedges show.
// chem/reading/geometry.py defines them, and has the reasons for the thresholds.
#pragma once

#include "../identity/stability.hpp"
#include "../molecule.hpp"
#include "molfile_syntax.hpp"
#include "valences.hpp"

namespace canon::chem {

class Geometry {
 public:
  // Returns whether the drawing is flat and has a parity at which no wedge or wavy bond starts.
  static bool add_marks(const Drawing& drawing) { return Geometry(drawing).run(); }

 private:
  static constexpr double collinear = 0.035, overlapping = 0.001, majority = 0.25, flat = 0.1;
  // Heights that differ by less than this part of a bond may be stray digits, which the schemes
  // read differently.
  static constexpr double least_depth = 0.2;
  // RDKit may see a square or a bipyramid where two bonds of a heavy atom are this near to a line.
  static constexpr double opposite = -0.85;

  using Rays = std::array<Point, 4>;  // a missing fourth is zero

  explicit Geometry(const Drawing& drawing) : drawing_(drawing), table_(drawing.table) {}

  bool run() {
    const Vector<Point>& points = drawing_.points;
    const auto [low, high] = std::minmax_element(points.begin(), points.end(),
                                                 [](Point a, Point b) { return a.z < b.z; });
    const bool solid = low->z != 0 || high->z != 0;
    require(!solid || (drawing_.says_3d && high->z - low->z > least_depth * mean_length()));
    AtomSet tips;
    for (int i = 0; i < table_.bond_count(); ++i) {
      const Bond& bond = table_.bonds[i];
      if (height(i) != 0) tips[bond.source] = true;
      else if (drawing_.styles[i] == Style::either && bond.order == 1) wavy_[bond.source] = true;
    }
    if (std::all_of(points.begin(), points.end(), [](Point p) { return p.is_zero(); }))
      return require(drawing_.has_parity.none() && tips.none()), false;
    for (int v = 0; v < table_.atom_count(); ++v) {
      // A wedge at a trigonal atom may show an axis.
      if (tips[v]) require(table_.atoms[v].ligand_count() == 4 && table_.atoms[v].degree >= 3);
      if (drawing_.says_3d || tips[v]) check_shape(v);
      if (solid) add_solid_centre(v, tips[v]);
      else if (tips[v]) add_wedged_centre(v);
    }
    require(longest_cumulated_run(table_) <= (solid ? 0 : 2));
    each_possible_plane(table_, [&](int bond, int u, int v) { add_plane(bond, u, v); });
    for (const Bond& bond : table_.bonds) require(!solid || !may_be_hindered(bond));
    return !solid && (drawing_.has_parity & ~tips & ~wavy_).any();
  }

  double mean_length() const {
    double sum = 0;
    for (const Bond& bond : table_.bonds)
      sum += length(drawing_.points[bond.source] - drawing_.points[bond.target]);
    return sum / std::max(table_.bond_count(), 1);
  }

  // Whether the bond joins two flat rings that have three or four ortho substituents.
  bool may_be_hindered(const Bond& bond) const {
    int substituents = 0;
    for (int end : {bond.source, bond.target}) {
      const Atom& atom = table_.atoms[end];
      if (atom.degree != 3 || atom.hydrogens != 0 || ring_bond_count(table_, end) < 2) return false;
      for (Link link : atom) {
        if (link.atom == bond.source || link.atom == bond.target) continue;
        const Atom& ortho = table_.atoms[link.atom];
        substituents += 3 == std::count_if(ortho.begin(), ortho.end(), [&](Link next) {
                          return table_.atoms[next.atom].element != Element::H;
                        });
      }
    }
    if (substituents < 3) return false;
    const int ring = bond_ring_size(table_, int(&bond - table_.bonds.data()));
    return ring == 0 || ring == 7;
  }

  int height(int bond) const {
    return (drawing_.styles[bond] == Style::up) - (drawing_.styles[bond] == Style::down);
  }

  Point ray(int from, int to) const { return unit(drawing_.points[to] - drawing_.points[from]); }

  Rays rays_at(int v) const {
    Rays rays;
    for (int i = 0; i < table_.atoms[v].degree; ++i)
      rays[i] = ray(v, table_.atoms[v].links[i].atom);
    return rays;
  }

  // Positive if the later rays run anticlockwise seen from the first.
  static double handedness(const Rays& rays) {
    return volume(rays[0] - rays[3], rays[1] - rays[3], rays[2] - rays[3]);
  }

  // Declines a heavy atom whose shape may be other than a tetrahedron or a pyramid.
  void check_shape(int v) const {
    const Atom& atom = table_.atoms[v];
    if (atom.element < Element::Si || atom.degree < 3) return;
    require(atom.ligand_count() <= 4);
    require(atom.degree == 3 || !is_chalcogen(atom.element) || !table_.has_only_single_bonds(v));
    if (!drawing_.says_3d) return;
    const Rays rays = rays_at(v);
    for (int i = 0; i < atom.degree; ++i)
      for (int j = 0; j < i; ++j) require(dot(rays[i], rays[j]) > opposite);
  }

  void add_solid_centre(int v, bool is_wedged) {
    const Atom& atom = table_.atoms[v];
    require(!is_wedged || !wavy_[v]);
    if (!may_be_centre(atom) || atom.degree < 3 || wavy_[v]) return;
    if (atom.ligand_count() == 3 && !holds_pyramid(v)) return;
    const Rays rays = rays_at(v);
    // Scheme 2 reads the wedges of a centre whose own bonds are level.
    require(!is_wedged || std::any_of(rays.begin(), rays.end(),
                                      [](Point ray) { return std::abs(ray.z) > least_depth; }));
    if (const int sign = sign_of(handedness(rays), flat))
      table_.marks.push_back(centre(table_, v).inverted(sign < 0));
  }

  // Nitrogen does only opposite another in a cage, as in Tröger's base.
  bool holds_pyramid(int v) const {
    const Element element = table_.atoms[v].element;
    if (element != Element::N)
      return element != Element::O && (is_pnictogen(element) || is_chalcogen(element));
    bool found = false;
    each_three_bridges(table_, v, [&](const std::array<Bridge, 3>& paths) {
      found |= table_.atoms[paths[0].head].element == Element::N;
    });
    return found;
  }

  // Wedges that show no centre would get a warning, so they are declined.
  void add_wedged_centre(int v) {
    const Atom& atom = table_.atoms[v];
    const Rays rays = rays_at(v);
    double sum = 0, span = 0;
    bool positive = false, negative = false;
    for (int i = 0; i < atom.degree; ++i) {
      const int bond = atom.links[i].bond;
      if (table_.bonds[bond].source != v || height(bond) == 0) continue;
      const double shown = lifted(rays, i, atom.degree) * height(bond);
      sum += shown, span += std::abs(shown);
      positive |= exceeds(shown, overlapping), negative |= exceeds(-shown, overlapping);
    }
    const int sign = atom.degree == 3 ? positive - negative
                                      : sign_of(sum, std::max(overlapping, majority * span));
    require(sign != 0 && !wavy_[v]);
    table_.marks.push_back(centre(table_, v).inverted(sign < 0));
  }

  // The handedness with one ray raised out of the page.
  static double lifted(Rays rays, int wedge, int degree) {
    rays[wedge].z = 1;
    // The stem of a T: the fourth ligand is across the bar.
    if (degree == 3 && !exceeds(std::abs(handedness(rays)), collinear))
      rays[3] = {-rays[wedge].x, -rays[wedge].y, 0};
    return handedness(rays);
  }

  void add_plane(int bond, int u, int v) {
    if (drawing_.styles[bond] == Style::either || wavy_[u] || wavy_[v]) return;
    if (bond_ring_size(table_, bond) != 0) return;
    const Mark mark = plane(table_, u, v);
    const auto [a, b, c, d] = mark.ligands;
    const Point axis = ray(mark.first, mark.last);
    const double cosine = dot(sideways(mark.first, a, b, axis), sideways(mark.last, c, d, axis));
    if (const int sign = sign_of(cosine, flat)) table_.marks.push_back(mark.inverted(sign < 0));
    else require(a < 0 || c < 0 || has_twins(table_, mark));  // or there would be a warning
  }

  // The direction across `axis` from the second ligand to the first; zero if none is shown.
  Point sideways(int end, int first, int second, Point axis) const {
    const auto across = [&](int v) {
      if (v < 0) return Point{};
      const Point offset = ray(end, v);
      return unit(offset - axis * dot(offset, axis), collinear);
    };
    const auto is_hydrogen = [&](int v) { return v >= 0 && table_.atoms[v].is_plain_hydrogen(); };
    Point a = across(first), b = across(second);
    // A hydrogen drawn on the other ligand's side says no more than an implicit one.
    if (is_hydrogen(first) != is_hydrogen(second) && !a.is_zero() && !b.is_zero() &&
        exceeds(dot(a, b), 0))
      (is_hydrogen(first) ? a : b) = {};
    return unit(a - b, collinear);
  }

  const Drawing& drawing_;
  Table& table_;
  AtomSet wavy_;  // the atoms at which a wavy bond starts
};

inline MolfileTraits read_molfile(std::string_view text, Table& table) {
  Drawing drawing{table, {}, {}, {}, {}};
  MolfileParser::parse(text, drawing);
  RingBonds::find(table);
  settle_valences(table, [&](int v) { return !drawing.has_valence[v]; });
  return {drawing.chiral_flag, Geometry::add_marks(drawing)};
}

}  // namespace canon::chem
