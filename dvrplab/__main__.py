from dvrplab.cli import main

main()
