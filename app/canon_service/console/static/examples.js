// What each page offers to try: a name, a text for each input, and any level but `exact`.

const PETERSEN = `{"edges": [
  [0,1], [1,2], [2,3], [3,4], [4,0],
  [0,5], [1,6], [2,7], [3,8], [4,9],
  [5,7], [7,9], [9,6], [6,8], [8,5]
]}`;

const WORKFLOW = `digraph {
  a [label=load]; b [label=clean]
  c [label=clean]; d [label=join]
  a -> b -> d; a -> c -> d
  d -> d [label=retry]
}`;

const edgeList = (edges) => JSON.stringify({ edges }).replaceAll("],", "], ");

/** The graph on a square torus whose vertices are joined by these steps. */
function torus(side, steps) {
  const cells = [...Array(side * side).keys()];
  const moved = (cell, [x, y]) => ((cell + x) % side) + side * ((Math.floor(cell / side) + y) % side);
  return edgeList(cells.flatMap((cell) => steps.map((step) => [cell, moved(cell, step)])));
}

/** A cycle with chords, in LCF notation. */
function cubic(jumps) {
  const ahead = (vertex, by) => (vertex + by + jumps.length) % jumps.length;
  const chords = jumps.map((jump, vertex) => [vertex, ahead(vertex, jump)]);
  const cycle = jumps.map((_, vertex) => [vertex, ahead(vertex, 1)]);
  return edgeList([...cycle, ...chords.filter(([from, to]) => from < to)]);
}

export const STRUCTURES = [
  { name: "Ibuprofen", texts: ["CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O"] },
  { name: "Caffeine", texts: ["Cn1cnc2c1c(=O)n(C)c(=O)n2C"] },
  { name: "Petersen graph", texts: [PETERSEN] },
  { name: "Workflow", texts: [WORKFLOW] },
  { name: "Tree", texts: ["((B,C)A,(C,B)A,(B,B,B)D)R;"] },
];

export const PAIRS = [
  { name: "Aspirin, twice", texts: ["CC(=O)Oc1ccccc1C(=O)O", "OC(=O)C1=CC=CC=C1OC(C)=O"] },
  { name: "Mirror images", texts: ["C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O"] },
  { name: "Acid and salt", texts: ["OC(=O)c1ccccc1", "[Na+].[O-]C(=O)c1ccccc1"], level: "parent" },
  { name: "Petersen, renumbered", texts: [PETERSEN, "I?LRCecq?"] },
  {
    name: "Renamed trees",
    texts: ["(C,(C,C)A,(A,B)A)B;", "(γ,(α,β)α,(γ,γ)α)β;"],
    level: "cipher",
  },
];

export const SEARCHES = [
  { name: "Petersen graph", texts: [PETERSEN] },
  { name: "Frucht graph", texts: [cubic([-5, -2, -4, 2, 5, -2, 2, 5, -2, -5, 4, 2])] },
  { name: "Shrikhande graph", texts: [torus(4, [[1, 0], [0, 1], [1, 1]])] },
  { name: "Cubane", texts: ["C12C3C4C1C5C2C3C45"] },
];

/** A file to upload, with two duplicates and a record that cannot be read. */
export const COMPOUNDS = `CC(=O)Oc1ccccc1C(=O)O aspirin
OC(=O)c1ccccc1O salicylic acid
[Na+].[O-]C(=O)c1ccccc1O sodium salicylate
CC(=O)Nc1ccc(O)cc1 paracetamol
CC(C)Cc1ccc(cc1)C(C)C(=O)O ibuprofen
Cn1cnc2c1c(=O)n(C)c(=O)n2C caffeine
Cn1cnc2c1c(=O)[nH]c(=O)n2C theobromine
C[C@H](N)C(=O)O L-alanine
C[C@@H](N)C(=O)O D-alanine
OC(=O)C1=CC=CC=C1OC(C)=O acetylsalicylic acid
OC1=CC=C(NC(C)=O)C=C1 acetaminophen
c1ccccc benzene, mistyped
`;
