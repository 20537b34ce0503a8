import sys

from cardiosift_app.cli import main

if __name__ == "__main__":
    sys.exit(main())
