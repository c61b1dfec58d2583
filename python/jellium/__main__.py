import sys

from _jellium_command import main

sys.exit(main())
