"""pvpython run.py PLUGIN [unittest's arguments]"""

import faulthandler
import sys
import unittest

from support import harness

faulthandler.enable(sys.__stderr__)
harness.load(sys.argv[1])
unittest.main(module=None, argv=[sys.argv[0], *sys.argv[2:]], verbosity=2)
