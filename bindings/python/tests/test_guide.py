import doctest
import shutil

from support import FIXTURES, ROOT


def test_the_guide_shows_what_happens():
    shutil.copytree(FIXTURES / "examples", ".", dirs_exist_ok=True)
    # A blank line ends the output of an example, and a fence does not.
    text = (ROOT / "docs/python.md").read_text().replace("```\n", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", "python.md", 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.DocTestRunner(optionflags=flags).run(examples)
    assert (result.failed, result.attempted > 20) == (0, True)
