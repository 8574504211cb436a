import pytest

from syssim import InputError
from syssim.results.folder import claimed, free_folder
from syssim.results.manifest import Manifest
from tests.studies import contents


def claim(folder, fingerprint="a"):
    with claimed(folder, Manifest(fingerprint=fingerprint)):
        return folder


@pytest.mark.parametrize("name", ["thesis.tex", "manifest.json", "scenario.yaml", "drops/000000.zip"])
def test_a_folder_with_anything_else_is_refused_untouched(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text('{"name": "mine"}')
    before = contents(tmp_path)
    with pytest.raises(InputError, match="never overwritten"):
        claim(tmp_path)
    assert contents(tmp_path) == before


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="is a file"):
        claim(tmp_path / "file")
    with pytest.raises(InputError, match="cannot write"):
        claim(tmp_path / "file" / "below")


def test_one_writer_at_a_time(tmp_path):
    with (
        claimed(tmp_path, Manifest(fingerprint="a")),
        pytest.raises(InputError, match="another run is writing"),
    ):
        claim(tmp_path)
    claim(tmp_path)


def test_the_default_folder_is_the_same_for_the_same_run_and_new_for_another(tmp_path):
    def name(fingerprint):
        return claim(free_folder(tmp_path / "macro", fingerprint), fingerprint).name

    assert [name(each) for each in "abacb"] == ["macro", "macro-2", "macro", "macro-3", "macro-2"]
    (tmp_path / "macro").rename(tmp_path / "kept")
    assert name("c") == "macro-3"
