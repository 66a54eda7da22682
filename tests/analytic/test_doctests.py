import doctest
import subprocess
import sys

import pytest

from hxnet import analytic


@pytest.mark.parametrize("name", analytic.__all__)
def test_each_public_function_has_an_example_that_holds(name):
    (example,) = doctest.DocTestFinder().find(getattr(analytic, name), name)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0
    assert failed == 0


def test_forms_do_not_import_scipy():
    code = (
        "import sys, hxnet.analytic as a; a.crossflow(1, 2); a.shell(1, 2, 5); print('scipy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
