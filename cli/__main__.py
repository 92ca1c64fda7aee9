"""`python -m tunnelcheck.cli`, for machines where pip's scripts are not on the PATH."""

from .main import main

if __name__ == "__main__":
    main()
