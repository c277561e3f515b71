"""chmlab compare FILE..., on files as people save them."""

import gzip
import random
from collections import Counter

from tool import MAPS, ToolTest

TEXT = "the café's 分段锁 and\tthe 扩容\n\n  the 😀 and\x0cno\u00a0break 分段锁\n"
FAST = ["--maps", "binlocked", "--threads", "2", "--repetitions", "1", "--no-explain"]


def counts_of(text):
    counts = Counter(text.encode().split())
    top = sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))[:10]
    return (sum(counts.values()), len(counts),
            [{"word": word.decode(), "count": count} for word, count in top])


class Words(ToolTest):
    def assert_counts(self, document, text):
        self.assertTrue(document["results"])
        for result in document["results"]:
            self.assertEqual((result["words"], result["distinct"], document["top"]),
                             counts_of(text))

    def test_every_map_agrees_with_python_at_every_thread_count(self):
        chance = random.Random(1)
        text = " ".join(f"w{int(chance.paretovariate(0.3)) % 3000}" for _ in range(20_000))
        document = self.json(self.file(text.encode()), "--threads", "1,3")
        self.assertEqual([(row["map"], row["threads"]) for row in document["results"]],
                         [(name, threads) for name in MAPS for threads in (1, 3)])
        self.assertTrue(all(row["mops"] > 0 for row in document["results"]))
        self.assert_counts(document, text)

    def test_every_way_of_saving_gives_the_clean_result(self):
        forms = {"crlf": TEXT.replace("\n", "\r\n").encode(), "unended": TEXT.rstrip().encode()}
        for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
            forms[encoding] = TEXT.encode(encoding)
        for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "gb18030"):
            forms[encoding + "-bom"] = ("\ufeff" + TEXT).encode(encoding)
        for name, content in forms.items():
            with self.subTest(name):
                self.assert_counts(self.json(self.file(content), *FAST), TEXT)

    def test_an_ambiguous_encoding_is_asked_for_and_then_obeyed(self):
        for encoding, text in [("gbk", "ok\n分段锁 扩容 分段锁"), ("windows-1252", "ok\n“café” €5"),
                               ("utf-16le", "分段锁扩容树化\n分段锁扩容树化")]:
            with self.subTest(encoding):
                name = self.file(text.encode(encoding))
                self.assert_refused(["compare", name], "ambiguous", f"--encoding {encoding}")
                self.assert_counts(self.json(name, "--encoding", encoding, *FAST), text)

    def test_a_byte_order_mark_outranks_the_option(self):
        name = self.file(TEXT.encode("utf-16"))
        self.assert_counts(self.json(name, "--encoding", "gbk", *FAST), TEXT)

    def test_files_with_no_words_count_none(self):
        for content in (b"", b" \r\n", b"\xef\xbb\xbf", b"\xff\xfe"):
            self.assert_counts(self.json(self.file(content), *FAST), "")
        self.assertIn("0 words, 0 distinct", self.text(self.file(b"")))

    def test_no_word_spans_two_files(self):
        names = [self.file(b"a b", "one"), self.file("\ufeffb a".encode(), "two,too")]
        self.assert_counts(self.json(*FAST, *names), "a b b a")

    def test_a_pipe_is_read(self):
        self.assert_counts(self.json("/dev/stdin", *FAST, input=TEXT), TEXT)

    def test_a_dash_is_standard_input(self):
        self.assert_counts(self.json("-", *FAST, input=TEXT), TEXT)
        self.assert_counts(self.json(self.file(b"a b"), "-", "-", *FAST, input="b"), "a b b")
        self.assertIn("0 distinct, in standard input", self.text("-", *FAST, input=""))
        self.assert_refused(["compare", "-"], "standard input", "binary", input="a\0b c")

    def test_words_stay_text_in_the_terminal(self):
        printed = self.text(self.file(b"\x1b[2Jwiped " + b"x" * 5000), *FAST)
        self.assertIn("\\x1b[2Jwiped", printed)
        self.assertNotIn("\x1b", printed)
        self.assertNotIn("x" * 100, printed)

    def test_what_is_not_text_is_refused_by_name(self):
        self.assert_refused(["compare", "no\nsuch"], "no\\x0asuch", "No such file")
        self.assert_refused(["compare", "."], "directory")
        self.assert_refused(["compare", "/dev/zero"], "binary")
        for content in (gzip.compress(b"text"), random.Random(1).randbytes(4000), b"a\0b c",
                        b"word " * 30_000 + b"\0"):
            self.assert_refused(["compare", self.file(content, "blob")], "blob", "binary")
        cut = self.file("one\ntwo".encode("utf-16")[:-1])
        self.assert_refused(["compare", cut], "text:2", "not valid UTF-16")

    def test_too_much_text_is_refused_unread(self):
        with open(self.folder / "huge", "wb") as sparse:
            sparse.truncate(2**30 + 1)
        self.assert_refused(["compare", "huge", "huge"], "huge", "2 GiB")

    def test_a_file_being_counted_is_never_overwritten(self):
        name = self.file(b"precious", "index.html")
        self.assert_refused(["compare", name, "--csv", "./" + name], "overwrite")
        self.assert_refused(["compare", name, "--out", "."], "overwrite")
        with open(self.folder / name) as redirected:
            self.assert_refused(["compare", "-", "--csv", name], "overwrite", stdin=redirected)
        self.assertEqual((self.folder / name).read_text(), "precious")
