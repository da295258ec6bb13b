"""Files as text and as bytes."""

import gzip
import unicodedata

import pytest

from heartstrings import InputError
from heartstrings.core import limits
from heartstrings.core.notices import collected_notices
from heartstrings.io.folders import list_folder
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from heartstrings.preprocess.encoding import Encoder
from read_fixtures import save

TEXTS = {
    "cp1252": "Le héron pêche à l'aube.\n\nDer Fluß ist „groß“, sagt Jörg, und wir gehen heim.",
    "cp1253": "Ο γάτος κοιμάται στον ήλιο.\nΤο καράβι φεύγει αύριο.",  # noqa: RUF001
    "cp1251": "Ёжик идёт домой.\n Ужин уже ждёт.",
    "gb18030": "小猫在窗边睡觉。\n明天一早我们去海边。",
    "shift_jis": "ねこがまどでねている。\nあしたは海へ行く。",
    "iso2022_jp": "でんしゃがきた。\nえきはちかい。",
}
THOUSANDS = "\n".join("".join(map(chr, range(n, n + 50))) for n in range(0x4E00, 0x5E00, 50)) + "𠀀"


def read(folder, saved, content="text", **options):
    """The string that is measured, and the warnings."""
    with collected_notices() as noted:
        [record] = read_file(save(folder, saved, "a.md"), ReadOptions(content=content, **options))
    return Encoder().encode(record).tobytes(), " ".join(map(str, noted))


@pytest.mark.parametrize("text", [*TEXTS.values(), THOUSANDS], ids=[*TEXTS, "thousands"])
def test_a_text_is_its_utf8_however_it_was_saved(tmp_path, text):
    for form in ("NFC", "NFD"):
        for line_end in ("\n", "\r\n", "\r"):
            for last in ("", "\n", "\n\n"):
                written = unicodedata.normalize(form, text + last).replace("\n", line_end)
                for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32"):
                    assert read(tmp_path, written.encode(encoding)) == (text.encode(), "")
    assert read(tmp_path, gzip.compress(text.encode())) == (text.encode(), "")
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        assert read(tmp_path, f"\ufeff{text}".encode(encoding)) == (text.encode(), "")
        assert read(tmp_path, text.encode(encoding), encoding=encoding) == (text.encode(), "")
        assert read(tmp_path, text.encode(encoding))[0] == text.encode()


@pytest.mark.parametrize("page", TEXTS)
def test_a_code_page_is_never_guessed_in_silence(tmp_path, page):
    text = TEXTS[page]
    assert read(tmp_path, text.encode(page), encoding=page) == (text.encode(), "")
    if page == "cp1252":
        string, warning = read(tmp_path, text.encode(page))
        assert string == text.encode() and "read as Western European" in warning
    else:
        with pytest.raises(InputError, match=r"a\.md.*is not UTF-8.*--encoding"):
            read(tmp_path, text.encode(page))


def test_utf8_beside_files_in_a_stated_code_page_stays_utf8(tmp_path):
    string, warning = read(tmp_path, TEXTS["cp1251"].encode(), encoding="cp1251")
    assert string == TEXTS["cp1251"].encode() and "not as cp1251" in warning
    assert read(tmp_path, b"plain words", encoding="cp1251") == (b"plain words", "")


@pytest.mark.parametrize("text", ['{"a": 1}', "<html> A  b\tC </html>", "812\n790", " x ", ">Hi"])
def test_case_spaces_and_markup_are_part_of_a_text(tmp_path, text):
    assert read(tmp_path, text) == (text.encode(), "")


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"%PDF-1.4 words", "is a PDF document.*content: bytes"),
        (b"{\\rtf1 words}", "is an RTF document. Save it as plain text"),
        (b"PK\x03\x04word/", "is a Word"),
        (bytes(range(256)) * 4, "not plain text.*content: bytes"),
        (b"one line\n\0and more text", "not plain text, or is damaged"),
        (TEXTS["cp1253"].encode()[:-2], "line 2: is not UTF-8"),
        (b"version https://git-lfs", "git lfs pull"),
    ],
)
def test_what_is_no_text_is_refused(tmp_path, saved, message):
    with pytest.raises(InputError, match=rf"a\.md.*{message}"):
        read(tmp_path, saved)


def test_fasta_as_text_is_warned_of(tmp_path):
    assert "titles and line ends count" in read(tmp_path, ">a\n" + "ACGT" * 15)[1]


def test_bytes_are_the_file_as_it_is(tmp_path):
    for saved in (bytes(range(256)), b"\xef\xbb\xbfa\r\n\0", b"%PDF-1.4", b"\n"):
        assert read(tmp_path, saved, "bytes") == (saved, "")
    packed = gzip.compress(b"words")
    string, warning = read(tmp_path, packed, "bytes")
    assert string == packed and "is compressed" in warning
    with pytest.raises(InputError, match="is empty"):
        read(tmp_path, b"", "bytes")


@pytest.mark.parametrize("content", ["text", "bytes"])
def test_the_limit_counts_bytes(tmp_path, monkeypatch, content):
    monkeypatch.setattr(limits, "SYMBOLS", 20)
    assert len(read(tmp_path, ("é" * 10).encode(), content)[0]) == 20
    with pytest.raises(InputError, match=r"a\.md.*the limit"):
        read(tmp_path, ("é" * 11).encode(), content)


@pytest.mark.parametrize(
    ("saved", "cure"),
    [
        (TEXTS["cp1253"].encode(), "text"),
        (b'It rained, and he said, "Come in.\n' * 40 + b"That was in May,1802,or so.\n", "text"),
        (b"MKWVEFLSPQRHI\n", "protein"),
        (b"\x7fELF\0\0\0\1 and so on", "bytes"),
    ],
    ids=["Greek", "prose", "peptide", "program"],
)
def test_a_refusal_names_the_likely_content(tmp_path, saved, cure):
    with pytest.raises(InputError, match=f"set `content: {cure}`"):
        read_file(save(tmp_path, saved), ReadOptions())


def test_a_folder_gives_files_of_any_ending_but_not_those_about_them(tmp_path):
    records = ["a.hea", "a.md", "b", "c.png", "data.csv", "sub/LICENSE"]
    (tmp_path / "sub").mkdir()
    (tmp_path / "results").mkdir()
    for name in [*records, "README.md", ".hidden", "Thumbs.db", "config.yaml", "results/x.tsv"]:
        (tmp_path / name).write_text("id,size\nx,1\n")
    (tmp_path / "authors.csv").write_text("file,author\nb,Ann\nc.png,Bo\n")
    found, others = list_folder(tmp_path, content="bytes")
    assert [str(path.relative_to(tmp_path)) for path in found] == records
    assert [path.name for path in others] == ["README.md", "authors.csv"]
