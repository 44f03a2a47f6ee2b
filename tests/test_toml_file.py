import pytest

from underlying.errors import InputError
from underlying.toml_file import parse_toml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1254"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_editor_s_file_reads_alike(encoding, ending):
    content = f'title = "Şubat ığ"{ending}lag = 3{ending}'.encode(encoding)
    assert parse_toml(content, "f") == {"title": "Şubat ığ", "lag": 3}


@pytest.mark.parametrize(
    ("line", "hint"), [("url = “secret”", "plain quotes"), (r'url = "C:\secret"', "slashes")]
)
def test_a_fault_is_explained_and_not_quoted(line, hint):
    with pytest.raises(InputError, match=f"f is not valid TOML.*line 2.*{hint}") as caught:
        parse_toml(f"a = 1\n{line}\n", "f")
    assert "secret" not in str(caught.value)
