"""./run on a pretend machine, whose package manager and build tools only note their calls."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

RUN = Path(__file__).resolve().parents[2] / "run"
REAL_COMMANDS = "awk bash cat chmod dirname env find grep mkdir rm sort tail tee".split()

NOTE = 'echo "${0##*/} $*" >>"$HOME/calls"; echo noise'
BREW = f"""
    [[ $1 == --prefix ]] && echo "$HOME/brew" && exit
    {NOTE}; for formula in "${{@:2}}"; do mkdir -p "$HOME/brew/opt/$formula"; done
"""
PRETEND_COMMANDS = {
    "id": "echo 1000",
    "nproc": "echo 1",
    "c++": "[[ -z $OLD_COMPILER ]]",
    "sudo": '[[ -z $NO_RIGHT ]] || exit 1; [[ $1 == true ]] || AS=root exec "$@"',
    "apt-get": f'{NOTE}; for i in {{1..100}}; do echo "$AS $i"; done; [[ -z $OFFLINE ]]',
    "apt-cache": 'echo "  Candidate: ${CANDIDATE:-1.0}"',
    "dpkg": "[[ $2 > $4 ]]",
    "dpkg-query": 'for last; do :; done; [[ " $ABSENT " != *" $last "* ]] && echo "installed "',
    "meson": NOTE,
    "ninja": """
        if [[ $1 == -n ]]; then [[ -x $3/chmlab ]] && echo "no work to do"; exit; fi
        echo noise; [[ -z $BROKEN ]] || exit 1
        printf '#!/usr/bin/env bash\\nprintf "%%s|" "$PWD" "$@"; exit ${STATUS:-0}' >"$2/chmlab"
        chmod +x "$2/chmlab"
    """,
}


def not_needed(folder, names):
    kept = (".sh", ".txt")
    return [name for name in names if not name.endswith(kept) and Path(folder, name).is_file()]


class Run(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(prefix="chm run ")).resolve()
        self.addCleanup(shutil.rmtree, self.home)
        # A checkout with no node_modules, whatever the real one has.
        checkout = self.home / "checkout"
        checkout.mkdir()
        for name in ("scripts", "src", "bench", "tests"):
            shutil.copytree(RUN.parent / name, checkout / name, ignore=not_needed)
        self.script = shutil.copy(RUN, checkout)
        self.bin = self.home / "bin"
        self.bin.mkdir()
        for name in REAL_COMMANDS:
            (self.bin / name).symlink_to(shutil.which(name, path=os.defpath))
        for name, body in PRETEND_COMMANDS.items():
            self.pretend(name, body)

    def pretend(self, name, body):
        (self.bin / name).write_text(f"#!/usr/bin/env bash\n{body}\n")
        (self.bin / name).chmod(0o755)

    def run_it(self, *arguments, **env):
        (self.home / "calls").write_text("")
        env |= {"PATH": self.bin, "HOME": self.home, "CHM_BUILD_DIR": "out"}
        result = subprocess.run(
            [self.script, *arguments], cwd=self.home, env=env, capture_output=True, text=True
        )
        self.calls = (self.home / "calls").read_text()
        return result

    def test_arguments_directory_stdout_and_status_pass_through(self):
        result = self.run_it("compare", "my file.txt", "--json", STATUS="2", ABSENT="libfmt-dev")
        self.assertEqual(result.stdout, f"{self.home}|compare|my file.txt|--json|")
        self.assertEqual(result.returncode, 2)

    def test_help_lists_the_commands_and_builds_nothing(self):
        for word in ("help", "--help", "-h"):
            self.assertIn("Usage: ./run", self.run_it(word).stdout)
            self.assertEqual(self.calls, "")

    def test_a_second_run_does_and_says_nothing_of_its_own(self):
        self.run_it("explore")
        self.assertEqual((self.run_it("explore").stderr, self.calls), ("", ""))

    def test_only_what_is_missing_and_needed_is_named_and_installed(self):
        result = self.run_it("explore", ABSENT="libfmt-dev meson libtbb-dev libgtest-dev")
        self.assertIn("installing: libfmt-dev\n", result.stderr)
        self.assertRegex(self.calls, r"apt-get .* install --no-install-recommends libfmt-dev\n")

    def test_a_first_run_has_a_line_for_each_stage_and_logs_the_rest(self):
        self.assertEqual(
            self.run_it(ABSENT="libfmt-dev").stderr.replace("run: ", "").splitlines(),
            ["installing: libfmt-dev", "downloading and unpacking", "configuring",
             "building, 1 at a time", "writing the tour"],
        )
        self.assertIn("root 100", (self.home / "out/logs/install.log").read_text())

    def test_a_failed_install_shows_the_end_of_its_log(self):
        result = self.run_it(ABSENT="libfmt-dev", OFFLINE="yes")
        self.assertIn(f"root 100\nrun: the whole log is {self.home}/out/logs/", result.stderr)
        self.assertLess(len(result.stderr.splitlines()), 40)
        self.assertEqual((result.returncode, "meson" in self.calls), (2, False))

    def test_an_optional_package_that_is_not_to_be_had_is_named_once(self):
        for candidate in ("(none)", "2.9.4"):
            shutil.rmtree(self.home / "out", ignore_errors=True)
            result = self.run_it("explore", ABSENT="libjs-chart.js libfmt-dev", CANDIDATE=candidate)
            self.assertIn("going on without the charts (no libjs-chart.js)\n", result.stderr)
            self.assertIn("--no-install-recommends libfmt-dev\n", self.calls)
            self.assertEqual(self.run_it("explore", ABSENT="libjs-chart.js").stderr, "")
        self.run_it("explore")  # The user has found it somewhere.
        self.assertIn("meson setup", self.calls)

    def test_an_unsupported_compiler_is_refused_before_anything_else(self):
        for env in ({"OLD_COMPILER": "yes"}, {"CXX": "g++-9"}):
            result = self.run_it(ABSENT="libfmt-dev", **env)
            self.assertIn("supported: GCC 11, Clang 14", result.stderr)
            self.assertEqual((result.returncode, self.calls), (2, ""))

    def test_homebrew_installs_its_own_formulas_and_npm_the_charts(self):
        self.pretend("brew", BREW)
        self.pretend("uname", "echo Darwin")
        self.pretend("npm", f"{NOTE}; mkdir -p node_modules/chart.js")
        result = self.run_it("explore")
        self.assertRegex(self.calls, r"^brew install google-benchmark boost cli11 fmt .*toml11")
        self.assertRegex(self.calls, r"\nnpm ci .*--omit=dev\nmeson setup")
        self.assertNotRegex(result.stderr, "without|Debian")
        self.assertEqual((self.run_it("explore").stderr, self.calls), ("", ""))

    def test_every_package_that_a_user_needs_is_described_for_other_systems(self):
        table = (RUN.parent / "scripts/systems.txt").read_text().splitlines()
        rows = {words[0]: words for words in map(str.split, table)}
        for listing in (self.home / "checkout").rglob("packages.txt"):
            for profile, package in map(str.split, listing.read_text().splitlines()):
                if profile in ("tool", "test", "peers"):
                    self.assertIn(package, rows.keys(), "add it to scripts/systems.txt")
                    self.assertTrue(rows[package][3] == "yes" or rows[package][5:], package)

    def test_peers_are_installed_enabled_and_passed_on(self):
        self.run_it("explore")
        result = self.run_it("compare", "--peers", ABSENT="libtbb-dev")
        self.assertRegex(self.calls, r"(?s)install .*libtbb-dev.*meson setup .*-Dtbb=auto")
        self.assertTrue(result.stdout.endswith("|compare|--peers|"))

    def test_with_no_arguments_it_compares_and_names_the_tour(self):
        report = self.home / "out/report"
        self.assertEqual(
            self.run_it().stdout,
            f"{self.home}|compare|--out|{report}|Tour:   {report}/tour/index.html\n",
        )

    def test_with_no_right_to_install_it_gives_the_command_for_root(self):
        refused = self.run_it(ABSENT="libfmt-dev", NO_RIGHT="yes")
        (self.bin / "sudo").unlink()
        for result in (refused, self.run_it(ABSENT="libfmt-dev")):
            self.assertRegex(result.stderr, r"as root, run:\n.*apt-get install .*libfmt-dev\n$")
            self.assertEqual((result.returncode, self.calls), (2, ""))

    def test_another_system_is_told_the_packages(self):
        for name in ("apt-get", "dpkg-query", "meson"):
            (self.bin / name).unlink()
        result = self.run_it()
        self.assertRegex(result.stderr, "no apt-get.* libfmt-dev .*meson")
        self.assertEqual(result.returncode, 2)

    def test_a_failed_build_shows_its_output_and_runs_nothing(self):
        result = self.run_it("explore", BROKEN="yes")
        self.assertRegex(result.stderr, "noise\nrun: the whole log is .*\nrun: the build failed")
        self.assertEqual((result.returncode, result.stdout), (2, ""))


if __name__ == "__main__":
    unittest.main()
