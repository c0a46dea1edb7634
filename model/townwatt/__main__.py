import sys

from townwatt.cli import main

sys.exit(main())
