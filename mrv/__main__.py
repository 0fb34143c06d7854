import sys

from mrv.cli import main

sys.exit(main())
