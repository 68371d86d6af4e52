"""Checking one file against another, and getting the user's own file back."""


def test_files_and_structures_are_checked_against_each_other(client, tmp_path):
    train = tmp_path / 'the "train" set.csv'
    train.write_text("smiles\nCCN\nOCC\n")
    report = client.deduplicate(["CCC", "CCO", "C(C)C"], against=train)
    found = [(record.duplicate_of, record.in_against) for record in report.records]
    assert found == [(None, False), (1, True), (0, False)]
    assert client.deduplicate(train, against=["NCC"]).summary["in_against"] == 1
