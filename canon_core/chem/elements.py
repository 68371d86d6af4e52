"""What the schemes need of the periodic table."""

_SYMBOLS = """
* H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb
Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf
Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
"""
SYMBOLS = tuple(_SYMBOLS.split())
NUMBERS = {symbol: number for number, symbol in enumerate(SYMBOLS)}

CHALCOGENS = frozenset({"O", "S", "Se", "Te"})
HALOGENS = frozenset({"F", "Cl", "Br", "I", "At"})
PNICTOGENS = frozenset({"N", "P", "As", "Sb", "Bi"})
PROTON_SITES = CHALCOGENS | {"N"}  # between which a hydrogen moves readily
NON_METALS = frozenset(
    {"*", "H", "B", "C", "Si", "N", "P", "As", "He", "Ne", "Ar", "Kr", "Xe", "Rn"}
    | CHALCOGENS
    | HALOGENS
)

# The bonds and hydrogens of a neutral atom, for the elements that take or give a proton.
VALENCES = {
    "C": 4,
    "N": 3,
    "P": 3,
    **dict.fromkeys(CHALCOGENS, 2),
    **dict.fromkeys(HALOGENS, 1),
}
