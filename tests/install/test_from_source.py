"""The library, built by its users: as a Meson subproject, and from a release archive."""

import json
import shutil
import unittest

from outside import SOURCE, OutsideTest, run

# Meson finds packages through these two, so this machine seems to have none of the tool's.
NO_PACKAGES = {"PKG_CONFIG_LIBDIR": "/nonexistent", "CMAKE": "false"}


def not_source(folder, names):
    at_top = folder == str(SOURCE)
    return [
        name
        for name in names
        if name in (".git", "node_modules", "__pycache__") or (at_top and name.startswith("build"))
    ]


def targets_of(build):
    return sorted(t["name"] for t in json.loads(run("meson", "introspect", "--targets", build)))


class FromSource(OutsideTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # A repository of the files as they are now, committed or not.
        cls.repository = shutil.copytree(SOURCE, cls.scratch / "repository", ignore=not_source)
        git = ["git", "-C", cls.repository, "-c", "user.name=test", "-c", "user.email=test@invalid"]
        run(*git, "init")
        run(*git, "add", "--all")
        run(*git, "commit", "--no-gpg-sign", "--message", "Snapshot")

    def test_a_wrapped_subproject_builds_the_library_alone(self):
        consumer = self.new_consumer()
        (consumer / "subprojects").mkdir()
        (consumer / "subprojects/chm.wrap").write_text(
            f"[wrap-git]\nurl = {self.repository.as_uri()}\nrevision = HEAD\n\n"
            "[provide]\ndependency_names = chm\n"
        )
        # This is also a static build, and one of the runtime as other systems compile it.
        options = ["--force-fallback-for=chm", "-Dchm:portable=true", "-Dchm:werror=true"]
        options += ["-Ddefault_library=static"]
        run("meson", "setup", "build", *options, cwd=consumer)
        self.assertEqual(targets_of(consumer / "build"), ["chm", "consumer"])
        run("meson", "compile", "-C", "build", cwd=consumer)
        program = shutil.move(consumer / "build/consumer", consumer)
        shutil.rmtree(consumer / "build")
        self.assert_counts(program)

    def test_a_dist_archive_installs_with_none_of_the_tools_dependencies(self):
        dist, unpacked, prefix = (self.scratch / name for name in ("dist", "unpacked", "prefix"))
        run("meson", "setup", dist, self.repository, "-Dtool=disabled", "-Dtests=disabled")
        run("meson", "dist", "-C", dist, "--no-tests", "--formats=gztar")
        (archive,) = (dist / "meson-dist").glob("*.tar.gz")
        shutil.unpack_archive(archive, unpacked)
        (source,) = unpacked.iterdir()

        log = run("meson", "setup", "build", f"--prefix={prefix}", cwd=source, **NO_PACKAGES)
        self.assertRegex(log, "Skipping the tool.*CLI11")
        self.assertRegex(log, "Skipping the tests.*gtest_main")
        run("meson", "install", "-C", "build", cwd=source)
        shutil.rmtree(unpacked)
        self.assert_builds_with_pkg_config(prefix)


if __name__ == "__main__":
    unittest.main()
