from efcore.cli.main import main

main()
