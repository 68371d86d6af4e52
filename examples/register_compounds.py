"""Register compounds on a server, and tell a known compound from a new salt of a known parent.

python examples/register_compounds.py http://127.0.0.1:8000
"""

import os
from argparse import ArgumentParser

from canon_client import Client

DELIVERY = {
    "aspirin": "CC(=O)Oc1ccccc1C(=O)O",
    "acetylsalicylic acid": "OC(=O)C1=CC=CC=C1OC(C)=O",
    "aspirin sodium": "CC(=O)Oc1ccccc1C(=O)[O-].[Na+]",
    "salicylic acid": "Oc1ccccc1C(=O)O",
}


def main() -> None:
    parser = ArgumentParser(description="Register a few compounds in the collection stock.")
    parser.add_argument("url")
    with Client(parser.parse_args().url, os.environ.get("CANON_API_KEY"), scheme=2) as client:
        stock = client.collection("stock")
        stock.configure(levels=["parent"])
        for name, smiles in DELIVERY.items():
            relatives = stock.lookup(smiles, level="parent").matches
            stored = stock.register(smiles, name)
            if stored.duplicate:
                print(f"{name}: known as compound {stored.id}")
            elif relatives:
                print(f"{name}: new compound {stored.id}, a form of {relatives[0].names[0]}")
            else:
                print(f"{name}: new compound {stored.id}, {stored.formula}")


if __name__ == "__main__":
    main()
