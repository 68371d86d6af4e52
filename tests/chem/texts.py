"""Seeded texts that try the molecule readers: invented molecules, drawings and mutations."""

import re

from rdkit import Chem, rdBase
from rdkit.Chem import AllChem

from canon_core.chem.levels.salt_list import entries

_PLAIN_ATOMS = "C C C C C C C C N N O O S P F Cl Br I B"
_BRACKET_ATOMS = """
[C@H] [C@@H] [C@] [C@@] [C@H] [C@@H] [N+] [NH+] [NH2+] [NH3+] [N@+] [N@@H+] [N@] [N@@] [N-] [NH-]
[O-] [O-] [O+] [OH+] [S+] [S-] [S@] [S@@] [S@+] [P+] [P@] [P@@] [P@@H] [B-] [Si] [Si@] [Se] [As]
[C-] [CH-] [CH+] [H] [H] [2H] [13C] [13CH3] [15N] [18O] [18O-] [SH] [PH] [CH2:7] [Na] [Te] [CH]
"""
_AROMATIC_ATOMS = "c c c c c c n n o s [nH] [n+] [nH+] [n-] [o+] [s+] [cH-] [c-] [cH+] [se] p"
_PIECES = r"""
(=O) (=O) (O) (N) ([O-]) (C) (=N) (=S) (=[NH2+]) (C(=O)[O-]) ([N+](=O)[O-]) (N(=O)=O) (N=[N+]=[N-])
(N=N#N) ([N-][N+]#N) (C#N) (/C=C/C) (/C=N\O) (/C(C)=N/[H]) (S(=O)(=O)N) ([S@](=O)C) (c9ccccc9)
(OP(=O)(O)[O-]) ([C@H]9CC[C@@H](C)CC9) ([C@@H]9C[C@H]8CC9CC8) (/C=C\c9cc[n+](C)cc9) (C=C=C)
"""
_PARTNERS = ".Cl .[Cl-] .[Na+] .[K+] .[Ca+2] .O .N .CO .CC(=O)[O-] .OS(=O)(=O)O .C1CNCCN1 .[Br-]"
_STARTS = """
C [O-] O N [NH2+]=C [NH-] CN(C) C[N+](C)=C O=C [S-] C[O+]=C [O-]C(=O) O=[N+]([O-]) [CH2-] [CH2+] N#C
C[n+]1ccc(cc1) [O-]c1ccc(cc1) CS(=O)(=O) C[P+](C)(C) CN1C=CC(C=C1)=C CB(C) C[N+](C)(C) [N-]=[N+]=N
"""
_LINKS = """
C=C C=C C=C C=N N=C N=N C(C)=C C(O)=C C([O-])=C C=[N+](C) [N+]([O-])=C C(=O) N c1ccc(cc1) c1sc(cc1)
C(N)=C C=[NH+] C(C=O)=N C#C S C=P C1CCC(=O)C1=C
"""
_ENDS = """
C O [O-] N N(C)C C=O C=[NH2+] C=[N+](C)C c1ccccc1 c1cc[n+](C)cc1 c1ccc([O-])cc1 [N+](=O)[O-] C#N
C(=O)[O-] c1[nH]cc[nH+]1 c1nn[n-]n1 C=C1C=CC(=O)C=C1 C=C1Sc2ccccc2N1C S(=O)(=O)[O-] [H] C(C)=O
"""
_SYMBOLS = "C N O S P B Si H D Na Cl R#"
_SIGNS = r"( ) ( ) 1 2 3 0 %10 % = # - / \ / \ : . @ @@ H + - [ ] * ~ $ > | l r"
_TOKEN = re.compile(r"\[[^]]*\]|Cl|Br|%\d\d|.", re.DOTALL)
_ATOMS = _PLAIN_ATOMS.split() * 5 + _BRACKET_ATOMS.split()
_TOKENS = f"{_PLAIN_ATOMS} {_BRACKET_ATOMS} {_AROMATIC_ATOMS} {_PIECES} {_SIGNS} {_SIGNS}".split()
_PROPERTIES = ["M  CHG  1{:4}   1", "M  CHG  1{:4}  -1", "M  ISO  1{:4}  13", "M  RAD  1{:4}   2"]


def invented_smiles(rng):
    """A small molecule, most often a valid one, with far more oddities than a real one has."""
    parts = []
    for _ in range(rng.randint(1, 4)):
        is_ring, is_aromatic = rng.random() < 0.5, rng.random() < 0.25
        size = rng.choice(
            (5, 5, 6, 6, 7) if is_aromatic else (3, 4, 5, 6, 8) if is_ring else (1, 2)
        )
        for place in range(size):
            if parts and not is_aromatic and rng.random() < 0.25:
                parts.append(rng.choice("===//\\#"))
            parts.append(rng.choice(_AROMATIC_ATOMS.split() if is_aromatic else _ATOMS))
            if (is_ring or is_aromatic) and place in (0, size - 1):
                parts.append("1")
            if rng.random() < (0.9 if "@" in parts[-1] else 0.12):
                parts.append(rng.choice(_PIECES.split()))
    if rng.random() < 0.2:
        parts += rng.choices(_PARTNERS.split(), k=rng.randint(1, 2))
    return "".join(parts)


def conjugated_smiles(rng):
    """A chain of double bonds and rings with ions on it, to try which bonds hold E or Z."""
    links = rng.choices(_LINKS.split(), k=rng.randint(1, 4))
    chain = "".join(link + rng.choice("/\\") for link in links)
    return f"{rng.choice(_STARTS.split())}/{chain}{rng.choice(_ENDS.split())}"


def salt_smiles(smiles, rng):
    """Some listed counter-ions and solvents, with or without `smiles`."""
    listed = [entry for entry, _ in entries()] + _PARTNERS.replace(".", "").split() * 10
    parts = rng.choices(listed, k=rng.randint(1, 3)) + [smiles] * rng.choice((0, 1, 1, 1, 2))
    return ".".join(rng.sample(parts, len(parts)))


def mutated_smiles(smiles, rng):
    """`smiles` with one or two tokens put in, taken out, replaced or swapped."""
    tokens = _TOKEN.findall(smiles)
    for _ in range(rng.choice((1, 1, 2))):
        i, choice = rng.randrange(len(tokens) + 1), rng.random()
        if choice < 0.1:
            tokens[i : i + 2] = tokens[i : i + 2][::-1]
        elif choice < 0.2:
            tokens = list("".join(tokens))
            tokens.insert(i, rng.choice(" \t\n\0é0123456789+-H@"))
        else:
            tokens[i : i + (choice < 0.7)] = [rng.choice(_TOKENS)] * (choice > 0.3)
    return "".join(tokens)


def marked_smiles(smiles, rng):
    """`smiles` with a tag on most saturated carbons and some nitrogens, possible or not."""
    mol = Chem.MolFromSmiles(smiles, sanitize=False)
    mol.UpdatePropertyCache(strict=False)
    tags = Chem.ChiralType.CHI_TETRAHEDRAL_CW, Chem.ChiralType.CHI_TETRAHEDRAL_CCW
    share = rng.choice((0.2, 0.5, 1))
    for atom in mol.GetAtoms():
        saturated = atom.GetTotalDegree() == 4 and atom.GetDegree() > 2
        pyramidal = atom.GetDegree() == 3 and atom.GetSymbol() in "NS" and rng.random() < 0.05
        if (saturated or pyramidal) and not atom.GetIsAromatic() and rng.random() < share:
            atom.SetChiralTag(rng.choice(tags))
    mol.SetIntProp("_StereochemDone", 1)
    writing = Chem.SmilesWriteParams()
    writing.canonical = writing.cleanStereo = False
    return Chem.MolToSmiles(mol, writing)


def drawn(smiles, rng, *, solid=False):
    """RDKit's molfile of `smiles`, with or without its hydrogens; None if it can make none."""
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(smiles)
        if mol is None:
            return None
        mol = Chem.AddHs(mol) if solid or rng.random() < 0.3 else mol
        if solid and AllChem.EmbedMolecule(mol, maxAttempts=2, randomSeed=1) != 0:
            return None
        return Chem.MolToMolBlock(mol)


def mutated_molblock(block, rng):
    """`block` with a wedge, a position, an element, a field, a line or a character changed."""
    lines = block.split("\n")
    atoms, bonds = int(lines[3][:3]), int(lines[3][3:6])
    atom, bond = 4 + rng.randrange(atoms), 4 + atoms + rng.randrange(max(bonds, 1))
    anywhere = rng.randrange(min(len(lines), 6 + atoms + bonds))

    def overwrite(row, column, text):
        lines[row] = lines[row][:column].ljust(column) + text + lines[row][column + len(text) :]

    match rng.randrange(10):
        case 0 | 1:
            overwrite(bond, 9, f"{rng.choice((0, 1, 1, 6, 6, 3, 4)):3}")
        case 2:
            overwrite(bond, 6, f"{rng.choice((1, 1, 2, 2, 3, 4, 9)):3}")
        case 3:
            overwrite(atom, rng.choice((0, 10, 0, 10, 20)), f"{rng.randint(-6, 6) / 2:10.4f}")
        case 4:
            overwrite(
                atom,
                31,
                f"{rng.choice(_SYMBOLS.split()):3}",
            )
        case 5:
            overwrite(
                atom, rng.choice((36, 36, 48, 48, *range(33, 69, 3))), f"{rng.randint(0, 7):3}"
            )
        case 6:
            lines.insert(4 + atoms + bonds, rng.choice(_PROPERTIES).format(rng.randint(0, atoms)))
        case 7:
            lines[anywhere] = lines[anywhere][: rng.randrange(70)]
        case 8:
            overwrite(rng.choice((1, 3, anywhere)), rng.randrange(45), rng.choice("0 13-.Dé\r"))
        case _:
            overwrite(1, 20, rng.choice(("2D", "3D", "  ")))
    return rng.choice(("\n", "\n", "\r\n")).join(lines)
