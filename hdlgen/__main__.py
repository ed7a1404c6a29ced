import sys

from hdlgen.cli import main

sys.exit(main())
