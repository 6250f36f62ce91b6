from fairpick._cli import main

main()
